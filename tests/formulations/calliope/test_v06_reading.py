"""Reading a Calliope 0.6 model: its ways of defining things, its faults, and what can be done with it afterwards."""

from pathlib import Path

import pandas as pd
import pytest
from v06_models import MODEL, SERIES, optimum, solved, write_model

import calliope_like as cl

pytestmark = pytest.mark.filterwarnings("ignore::calliope_like.ModelWarning")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def refusal(added="", series=SERIES, replaced=("", "")):
    """Return the error for the model with lines added from line 17 on, or with some of its text replaced."""
    write_model(series=series)
    Path("model.yaml").write_text(MODEL.replace(*replaced) + added, encoding="utf-8")
    with pytest.raises(cl.ModelError) as caught:
        cl.read("model.yaml")
    return str(caught.value)


@pytest.mark.parametrize(
    ("added", "words"),
    [
        ("techs.backup.constraints.storage_loss: 0.1", "`storage_loss` is not a constraint of a supply technology"),
        ("techs.backup.constraints.energy_cap_max: lots", "`energy_cap_max` must be a number, but is `lots`"),
        ("techs.backup.constraints.energy_cap_max: file=series.csv", "`energy_cap_max` cannot be a time series"),
        ("techs.backup.constraints.energy_cap_equals: inf", "`energy_cap_equals` must be finite"),
        ("techs.backup.constraints.resource: file=serie.csv", "there is no file serie.csv. Did you mean `series.csv`?"),
        ("techs.backup.constraints.resource: file=series.csv:sunn", "has no column `sunn`. Did you mean `sun`?"),
        ("techs.backup.constraints.resource: df=wind", "`df=wind` needs a data frame"),
        ("techs.backup.constraints.units_max: 2", "needs `energy_cap_per_unit`"),
        ("techs.backup.constraints.export_carrier: heat", "cannot export `heat`"),
        ("techs.backup.costs.monetary.om_prd: 1", "Did you mean `om_prod`?"),
        ("techs.backup.costs.co2.energy_cap: 1", "`costs.co2.interest_rate`"),
        ("techs.backup.costs.monetary.energy_cap: -1", "needs a finite `energy_cap_max`"),
        ("techs.other.essentials.parent: suply", "Did you mean `supply`?"),
        ("locations.town.techs.bakup:", "there is no technology `bakup`. Did you mean `backup`?"),
        ("locations.town.backup: {}", "`backup` is not a key of a location"),
        ("locations.a--b.techs.backup:", "`a--b` is not a range"),
        ("locations.town,port.techs.load:", "is also set at model.yaml, line 16"),
        ("links.town.techs.backup:", "a link is named by its two ends"),
        ("model.subset_time: ['2031-01-01', '2031-01-02']", "leaves nothing of series.csv"),
        ("model.time.function: smooth", "must be resample, apply_clustering"),
        ("model.time: {function: resample, function_options.resolution: often}", "`often` is not a length of time"),
        ("run.objective_options.cost_class: monetary", "`cost_class` must be a mapping"),
        ("group_constraints.rule.cost_max: 5", "`cost_max` must be a mapping"),
    ],
)
def test_a_fault_names_its_own_line_and_key(added, words):
    message = refusal(added)
    assert "model.yaml, line 17: " in message
    assert words in message


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("-30", "30", "model.yaml, line 11: the `resource` of a demand must be negative"),
        ("-30", "n.a", "series.csv, line 3: `n.a` is not a number"),
        ("02:00", "01:00", "series.csv, line 4: 2030-01-01 01:00:00 does not come after"),
    ],
)
def test_a_fault_in_a_series_is_placed(old, new, words):
    assert words in refusal(series=SERIES.replace(old, new))


def test_series_must_have_the_same_times_only_within_the_subset():
    Path("short.csv").write_text(",town\n2030-01-01 00:00,1\n2030-01-01 01:00,2\n")
    assert "must have the same times" in refusal("techs.backup.costs.monetary.om_con: file=short.csv")
    first_hours = {"model.subset_time": ["2030-01-01 00:00", "2030-01-01 01:00"]}
    assert optimum("model.yaml", override_dict=first_hours) == 10 * 11 + 30 * 12


def test_a_gap_is_filled_with_a_warning_and_a_column_without_a_header_is_passed_over():
    series = ",town,\n2030-01-01 00:00,-10,7\n2030-01-01 01:00,,7\n"
    model, notices = solved(write_model(series=series))
    assert model.objective_value == 100
    assert any("has gaps, in which `resource` is 0" in notice for notice in notices)


def test_a_data_frame_stands_in_for_a_file():
    frame = pd.DataFrame({"town": [-1, -2]}, pd.date_range("2030-01-01", periods=2, freq="h"))
    path = write_model("techs.load.constraints.resource: df=demand")
    assert optimum(path, data_table_dfs={"demand": frame}) == 30
    assert optimum(path, timeseries_dataframes={"demand": frame}) == 30


def test_lists_and_ranges_of_locations_keep_their_names_and_links_get_one_each():
    changes = """
    techs.wire.essentials: {parent: transmission, carrier: power}
    locations:
      1--3, old port: {techs: {backup: }}
      '2': {exists: false}
    links:
      1,town: {techs: {wire: }}
      2,town: {techs: {wire: }}
    """
    model = cl.read(write_model(changes))
    assert list(model.inputs.nodes.values) == ["1", "3", "old port", "town"]
    assert list(model.inputs.techs.values) == ["backup", "load", "wire_1_to_town"]


def test_a_link_from_a_place_to_itself_has_one_end_and_is_no_sink():
    changes = """
    techs.wire:
      essentials: {parent: transmission, carrier: power}
      constraints: {energy_cap_equals: 8, lifetime: 1}
      costs.monetary: {energy_cap: 2190, interest_rate: 0}
    techs.backup.costs.monetary.om_prod: -1
    links:
      town,town: {techs: {wire: }}
    """
    assert optimum(write_model(changes)) == pytest.approx(-100 + 8 / 2)


def test_coordinates_give_whole_metres():
    changes = """
    techs.wire: {essentials: {parent: transmission, carrier: power}, constraints.energy_eff_per_distance: 1}
    locations: {town.coordinates: {lat: 0, lon: 0}, port.coordinates: {lat: 0, lon: 1}}
    links:
      port,town: {techs: {wire: }}
    """
    # A degree of the equator is 2 * pi * 6378137 m / 360.
    assert cl.read(write_model(changes)).inputs.distance.sel(techs="wire_port_to_town") == 111319


def test_scenarios_overrides_and_keywords_apply_in_that_order():
    Path("dear.yaml").write_text("techs.backup.costs.monetary.om_prod: 20")
    changes = """
    techs.backup.costs.co2.om_prod: 3
    overrides:
      dear: {import: [dear.yaml]}
      short: {model.subset_time: '2030-01-01 01'}
    scenarios: {inner: [short], both: [dear, inner]}
    """
    path = write_model(changes)
    assert optimum(path, scenario="both") == 20 * 30
    assert optimum(path, scenario="both", subset={"timesteps": ["2030-01-01 02:00", "2030-01-01 03:00"]}) == 20 * 60
    assert optimum(path, override_dict={"run.objective_options.cost_class._REPLACE_": {"co2": 1}}) == 300


def test_a_surprise_at_many_places_is_one_warning():
    changes = "locations: {a.techs.backup.constraints.resource: 0, b.techs.backup.constraints.resource: 0}"
    (notice,) = solved(write_model(changes))[1]
    assert "with `resource: 0`" in notice
    assert "The same goes for 1 more place(s)" in notice


def test_a_series_of_storage_loss_switches_all_losses_off():
    store = """
    essentials: {parent: storage, carrier: power}
    constraints: {storage_cap_equals: 100, storage_initial: 1, storage_loss: 'file=series.csv:ratio'}
    """
    model, notices = solved(write_model("run.cyclic_storage: false", store=store))
    assert model.objective_value == 0
    assert any("no storage has any loss" in notice for notice in notices)


def test_a_late_window_does_not_look_ahead_if_its_horizon_is_cut():
    # Of 4 hours, the second sees 3 ahead and the third only itself. So it empties the store before the dear last hour.
    changes = """
    run: {mode: operate, operation: {window: 1, horizon: 3}}
    techs.backup.costs.monetary.om_prod: file=series.csv:day
    """
    series = ",town,day\n" + "".join(f"2030-01-01 0{hour}:00,-10,{price}\n" for hour, price in enumerate((1, 2, 3, 9)))
    store = """
    essentials: {parent: storage, carrier: power}
    constraints: {storage_cap_max: 10, storage_initial: 1}
    """
    assert optimum(write_model(changes, series, store=store)) == pytest.approx(10 * (1 + 2 + 9))


@pytest.mark.parametrize("method", ["kmeans", "hierarchical"])
def test_days_are_clustered_by_our_own_means_with_a_notice(method):
    demands = (10, 50, 12, 52, 14)
    series = ",town\n" + "".join(f"2030-01-0{day} 00:00,-{value}\n" for day, value in enumerate(demands, 1))
    options = f"{{clustering_func: {method}, k: 2, how: mean, scale_clusters: false}}"
    model, notices = solved(
        write_model(f"model.time: {{function: apply_clustering, function_options: {options}}}", series)
    )
    assert list(model.table("sink_use_equals")["sink_use_equals"]) == [12, 51]
    assert list(model.inputs.timestep_weights.values) == [3, 2]
    assert any("the days may differ" in notice for notice in notices)


def test_spores_score_what_has_a_score_cost_and_keep_to_the_slack():
    changes = """
    run: {mode: spores, spores_options: {spores_number: 1, slack: 0.2, slack_cost_group: budget}}
    group_constraints.budget.cost_max.monetary: .inf
    techs.backup.costs.spores_score: {energy_cap: 0, interest_rate: 1}
    techs.backup.costs.monetary.energy_cap: 1.0e-3
    """
    model, notices = solved(write_model(changes, other="{essentials.parent: priced, costs.monetary.om_prod: 11}"))
    backup = model.results.flow_cap.sel(techs="backup", nodes="town", carriers="power")
    assert list(backup.values) == pytest.approx([40, 0])
    assert any("may differ from those of Calliope 0.6" in notice for notice in notices)


def test_a_saved_model_solves_again_and_a_plan_can_be_operated():
    changes = """
    techs.backup.costs.monetary.energy_cap: 2190
    model.reserve_margin.power: 0.5
    group_constraints.rule.cost_investment_max.monetary: 70
    locations.1.techs.backup.costs.monetary.energy_cap: 9999
    """
    solved(write_model(changes))[0].to_netcdf("saved.nc")
    model = cl.read("saved.nc")
    model.build(force=True)
    model.solve(force=True)
    assert model.objective_value == pytest.approx(1000 + 60)
    operated = model.to_operate()
    operated.build()
    operated.solve()
    assert operated.objective_value == pytest.approx(1000)


def test_own_math_is_written_in_the_names_of_0_7():
    rule = {
        "constraints.least": {
            "equations": [{"expression": "sum(flow_cap[techs=backup], over=[nodes, carriers]) >= 70"}]
        }
    }
    assert optimum(write_model("techs.backup.costs.monetary.energy_cap: 2190"), extra_math=rule) == pytest.approx(1070)
