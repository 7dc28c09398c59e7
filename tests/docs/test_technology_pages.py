"""The pages in docs/technologies have the math's names and defaults, and each mistake does what they say."""

import re
from math import inf
from pathlib import Path

import pytest
import yaml

import calliope_like as cl

ROOT = Path(__file__).parents[2]
PAGES = {path.stem: path.read_text(encoding="utf-8") for path in (ROOT / "docs" / "technologies").glob("*.md")}
# The reader works these out, so no user gives them. `active` is described in a sentence.
NOT_LISTED = {"timestep_resolution", "timestep_weights", "cluster_first_timestep", "lookup_cluster_last_timestep"}
HOURS = ["2030-01-01 00:00", "2030-01-01 01:00"]

pytestmark = pytest.mark.filterwarnings("ignore::calliope_like.errors.ModelWarning")


def defaults_in_the_math():
    defaults = {}
    for path in (ROOT / "math" / "calliope" / "base").glob("*.yaml"):
        math = yaml.safe_load(path.read_text(encoding="utf-8"))
        for name, entry in (math.get("parameters", {}) | math.get("lookups", {})).items():
            defaults[name] = None if "pivot_values_to_dim" in entry else entry.get("default")
    return defaults


def defaults_in_the_pages():
    words = {"none": None, "no limit": inf, "1e6": 1e6}
    for text in PAGES.values():
        for table in re.findall(r"^\| Input \| Default .*\n.*\n((?:\|.*\n)+)", text, re.MULTILINE):
            for name, cell in re.findall(r"^\| `(\w+)` \| `?(.+?)`? \|", table, re.MULTILINE):
                yield name, words[cell] if cell in words else yaml.safe_load(cell)


def test_the_tables_list_every_input_with_its_default():
    expected, listed = defaults_in_the_math(), list(defaults_in_the_pages())
    assert listed == [(name, expected[name]) for name, _ in listed]
    assert set(expected) - {name for name, _ in listed} == NOT_LISTED | {"active"}


def money(value):
    return {"data": value, "index": "monetary", "dims": "costs"}


def of_carrier(value, carrier):
    return {"data": value, "index": carrier, "dims": "carriers"}


@pytest.fixture
def solved(tmp_path):
    """Solve the example of a page with some changes to its technologies, and one replacement in its series."""

    def solve(page, techs=None, series=("", ""), **changes):
        for name, text in re.findall(r"^# file: (\S+)\n(.*?)^```", PAGES[page], re.MULTILINE | re.DOTALL):
            (tmp_path / name).write_text(text.replace(*series) if name.endswith(".csv") else text)
        changes |= {f"techs.{key}": value for key, value in (techs or {}).items()}
        model = cl.read(tmp_path / "model.yaml", override_dict=changes)
        model.build()
        model.solve()
        return model

    return solve


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "techs", "series", "objective"),
    [
        # Without a lifetime, only the 20 kWh are paid for.
        ("README", {"plant.lifetime": None}, ("", ""), 20 * 0.1),
        # A cost without a class falls on money and on CO2, and both count.
        ("README", {"plant.cost_flow_out.index": "co2", "homes.cost_flow_in": 5}, ("", ""), 2.1 + 2 * 20 * 5),
        # Gas costs 6 for each kWh that the wind does not give.
        ("supply", {"wind.source_unit": "absolute"}, ("", ""), (40 - 0.8 - 0.2) * 6),
        ("supply", {}, ("30,0.2", "30,"), (30 - 25) * 6),
        ("supply", {"wind.flow_out_eff": 0.5}, ("", ""), (30 - 2.5) * 6),
        ("supply", {"gas.cost_flow_in": money(100)}, ("", ""), 150),
        ("supply", {"wind.flow_cap_min": 25}, ("source_use_max", "source_use_equals"), None),
        # A smelter that does not pay gets nothing.
        ("demand", {"smelter.cost_flow_in": money(0)}, ("", ""), 40 * 2),
        # The 45 kWh of heat cost 3. A kW costs 876 / 20 * 2 / 8760 = 0.01, and is paid for both carriers.
        ("conversion", {"heat_pump.cost_flow_cap": money(876)}, ("", ""), 3 + (30 + 10) * 0.01),
        ("conversion", {"heat_pump.flow_out_eff": 0.4, "heat_pump.flow_cap_max": 30}, ("", ""), None),
        (
            "conversion",
            {"heat_pump.flow_out_eff": 0.4, "heat_pump.flow_cap_max": of_carrier(30, "heat")},
            ("", ""),
            45 / 0.4 * 0.2 + 30 * 0.01,
        ),
        ("conversion", {"heat_pump.flow_out_min_relative": 0.1}, ("", ""), None),
        ("conversion", {"heat_pump.flow_out_min_relative": of_carrier(0.1, "heat")}, ("", ""), 3.3),
        # Over two hours, a yearly cost of 4380 is 1. The line of 50 kW costs 20000 / 40 a year.
        ("transmission", {"line.cost_om_annual": money(4380)}, ("", ""), 500 / 4380 + 2 * 50),
        ("transmission", {"line.flow_cap_max_systemwide": 99}, ("", ""), None),
        ("transmission", {"line.flow_cap_max": 45}, ("", ""), None),
        ("transmission", {"line.link_from": "town", "line.link_to": "valley"}, ("", ""), 500 / 4380),
        ("transmission", {"line.flow_out_eff_per_distance": 0.99}, ("", ""), 500 / 4380 / 0.99**100),
        ("transmission", {"line.distance": None}, ("", ""), 5 / 4380),
    ],
)
def test_a_mistake_changes_the_optimum_as_its_page_says(page, techs, series, objective, solved):
    model = solved(page, techs, series)
    assert model.runtime.termination_condition == ("infeasible" if objective is None else "optimal")
    assert model.objective_value == pytest.approx(objective)


@pytest.mark.slow
def test_a_demand_takes_any_amount_where_its_series_is_blank(solved):
    limit = {"data": [20, 20], "index": HOURS, "dims": "timesteps"}
    model = solved("demand", {"homes.cost_flow_in": money(-9), "smelter.sink_use_max": limit}, (":00,10", ":00,"))
    assert model.results.flow_in.sel(techs="homes").squeeze().values.tolist() == [35, 30]


@pytest.mark.slow
def test_each_carrier_of_a_supply_or_a_demand_gets_the_whole_amount(solved):
    both = ["power", "heat"]
    model = solved("supply", {"wind.active": False, "gas.carrier_out": both, "homes.carrier_in": both})
    assert model.results.flow_out.sum() == 2 * 40
    assert model.results.source_use.sum() == 40 / 0.5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("battery", "size"),
    [
        ({"storage_discharge_depth": 0.2}, 45 / 0.8),
        ({"flow_cap_per_storage_cap_max": 0.25}, 50 * 4),
        ({"storage_loss": 0.1}, 45 / 0.9),
    ],
)
def test_an_input_of_storage_changes_its_size_as_the_page_says(battery, size, solved):
    model = solved("storage", {f"battery.{name}": value for name, value in battery.items()})
    assert model.results.storage_cap.sum().item() == pytest.approx(size)


@pytest.mark.slow
def test_storage_burns_a_surplus_unless_its_flows_must_take_turns(solved):
    forced = ("source_use_max", "source_use_equals")
    battery = solved("storage", series=forced).results.sel(techs="battery")
    assert ((battery.flow_in > 0) & (battery.flow_out > 0)).any()
    turns = solved("storage", {"battery.force_async_flow": True}, forced, **{"config.init.extra_math": ["milp"]})
    assert turns.runtime.termination_condition == "infeasible"
