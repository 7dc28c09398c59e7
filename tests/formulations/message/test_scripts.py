"""`Scenario.solve()` of the real message_ix, on databases in a temporary folder.

These are skipped without message_ix or Java. `pip install ".[test-message-ix]"` installs the former.
"""

import os
import re
import shutil
import warnings
from importlib.util import find_spec
from pathlib import Path

import pytest
from pytest import approx

import calliope_like as cl

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        not find_spec("message_ix"), reason='message_ix is not installed; see the extra "test-message-ix"'
    ),
]

ROOT = Path(__file__).parents[3]
YEARS = [2030, 2040]
WIND = "wind, 2 MW (ü) "  # labels are read without the spaces around them, but must be stored with them
# Coal costs 2 and emits 1. Wind costs 100 for a unit that lasts its period of 10 years, so 10 a year. Demand is 10 and
# emissions are at most 4 a year, so each year costs 4 * 2 + 6 * 10, and nothing is discounted.
OBJECTIVE = 20 * (4 * 2 + 6 * 10)


@pytest.fixture(scope="module")
def message_ix(tmp_path_factory):
    """The package, kept away from the user's own settings and databases."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IXMP_DATA", str(tmp_path_factory.mktemp("ixmp")))
        patch.setenv("IXMP4_STORAGE_DIRECTORY", str(tmp_path_factory.mktemp("ixmp4")))
        patch.setenv("IXMP4_MANAGED", "false")
        patch.setenv("IXMP4_MANAGER_URL", "http://127.0.0.1/v1")  # never used; the default is a remote service
        Path(os.environ["IXMP_DATA"], "config.json").write_text("{}")
        import jpype
        import message_ix

        # Java's optimising compiler, and a full garbage collection for each scenario, would take most of the time.
        patch.setenv("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")
        patch.setattr("ixmp.backend.jdbc._GC_AGGRESSIVE", False)
        try:
            jpype.getDefaultJVMPath()
        except jpype.JVMNotFoundException:
            pytest.skip("Java is not installed")
        yield message_ix


@pytest.fixture(autouse=True)
def registered(message_ix):
    cl.register_with_message_ix()


def open_platform(path):
    import ixmp

    return ixmp.Platform(backend="jdbc", driver="hsqldb", path=path)


def build(platform, name):
    from message_ix import Scenario, make_df

    s = Scenario(platform, "isle", name, version="new")
    s.add_horizon([2020, *YEARS], firstmodelyear=2030)
    s.add_spatial_sets({"country": "NA"})
    for index_set, labels in {"technology": ["coal", WIND], "commodity": "power", "level": "final"}.items():
        s.add_set(index_set, labels)
    s.add_set("mode", "run")
    s.add_set("emission", "CO2")
    s.add_cat("emission", "GHG", "CO2")
    common = {"node": "NA", "node_loc": "NA", "node_dest": "NA", "commodity": "power", "level": "final", "mode": "run"}
    common |= {"year": YEARS, "year_vtg": YEARS, "year_act": YEARS, "time": "year", "time_dest": "year", "unit": "GWa"}
    for parameter, value, at in [
        ("demand", 10, {}),
        ("output", 1, {"technology": "coal"}),
        ("output", 1, {"technology": WIND}),
        ("var_cost", 2, {"technology": "coal"}),
        ("inv_cost", 100, {"technology": WIND}),
        ("technical_lifetime", 10, {"technology": WIND}),
        ("emission_factor", 1, {"technology": "coal", "emission": "CO2"}),
    ]:
        s.add_par(parameter, make_df(parameter, **common, **at, value=float(value)))
    for year in map(str, YEARS):
        s.add_cat("year", year, year)
        s.add_par("bound_emission", ["NA", "GHG", "all", year], 4.0, "kg")
    s.commit("Built")
    return s


@pytest.fixture(scope="module")
def platform(message_ix):
    import ixmp

    platform = ixmp.Platform(backend="jdbc", driver="hsqldb", url="jdbc:hsqldb:mem:isle")
    yield platform
    platform.close_db()


@pytest.fixture(scope="module")
def template(platform):
    return build(platform, "template")


@pytest.fixture
def scenario(template):
    return template.clone(scenario="trial")


def objective(scenario, **arguments):
    scenario.solve(quiet=True, **arguments)
    return scenario.var("OBJ")["lvl"]


def check_solution(s):
    assert s.has_solution()
    assert s.var("OBJ")["lvl"] == approx(OBJECTIVE)
    activity = s.var("ACT")
    assert list(activity) == ["node_loc", "technology", "year_vtg", "year_act", "mode", "time", "lvl", "mrg"]
    assert activity["technology"].tolist() == ["coal", "coal", WIND, WIND]
    assert activity["lvl"].tolist() == approx([4, 4, 6, 6])
    assert s.var("PRICE_COMMODITY")["lvl"].tolist() == approx([10, 10])
    assert s.var("PRICE_EMISSION")["lvl"].tolist() == approx([10 - 2, 10 - 2])
    assert s.equ("EMISSION_CONSTRAINT")[["lvl", "mrg"]].to_numpy().tolist() == [approx([4, -(10 - 2)])] * 2


def test_a_solution_is_stored_and_survives_cloning_and_reopening(message_ix, tmp_path):
    platform = open_platform(tmp_path / "db")
    s = build(platform, "base")
    with warnings.catch_warnings(action="error", category=cl.ModelWarning):
        s.solve(equ_list=["EMISSION_CONSTRAINT"])
    check_solution(s)
    assert s.equ("CAPACITY_CONSTRAINT").empty  # it was not asked for
    check_solution(s.clone(scenario="copy"))
    s.set_as_default()
    platform.close_db()

    platform = open_platform(tmp_path / "db")
    reopened = message_ix.Scenario(platform, "isle", "base")
    check_solution(reopened)
    later = reopened.clone(scenario="later", shift_first_model_year=2040)
    assert later.par("historical_new_capacity")["value"].tolist() == approx([6 / 10])
    reopened.remove_solution()
    assert objective(reopened) == approx(OBJECTIVE)
    platform.close_db()


def test_the_ixmp4_backend_stores_the_same(message_ix):
    import ixmp

    if "ixmp4" not in ixmp.backend.available():
        pytest.skip("ixmp4 is not installed")
    platform = ixmp.Platform(backend="ixmp4", ixmp4_name="isle", dsn="sqlite:///:memory:", jdbc_compat=True)
    s = build(platform, "base")
    s.solve(equ_list=["EMISSION_CONSTRAINT", "COMMODITY_BALANCE_GT"])
    check_solution(s)
    assert s.equ("COMMODITY_BALANCE_GT")["mrg"].tolist() == approx([10 * 10, 10 * 10])


def test_the_reporter_gives_an_iamc_table(message_ix, scenario):
    scenario.solve(quiet=True)
    reporter = message_ix.Reporter.from_scenario(scenario)
    assert float(reporter.get("out:t").sel(t=WIND)) == approx(2 * 6)
    table = reporter.get("message::emissions")
    assert table.data["value"].tolist() == approx([4, 4])


def test_items_that_are_asked_for_are_declared_if_need_be(scenario):
    with scenario.transact():
        scenario.init_equ("COMMODITY_BALANCE_GT")  # without dimensions, as in a database of release 3.10
    scenario.solve(
        quiet=True, var_list=["cost_investment", "STORAGE"], equ_list=["COMMODITY_BALANCE_GT", "STOCKS_BALANCE"]
    )
    assert scenario.var("cost_investment", {"node": "NA"})["lvl"].tolist() == approx([6 * 10, 6 * 10])
    assert scenario.equ("COMMODITY_BALANCE_GT")["mrg"].tolist() == approx([10 * 10, 10 * 10])
    assert scenario.var("STORAGE").empty


def test_open_changes_are_committed_and_count(scenario):
    scenario.check_out()
    scenario.remove_par("bound_emission", scenario.par("bound_emission"))
    assert objective(scenario) == approx(20 * 10 * 2)


def test_a_callback_solves_again(scenario):
    found = []

    def loosen_once(s):
        found.append(s.var("OBJ")["lvl"])
        if len(found) == 2:
            return True
        s.remove_solution()
        with s.transact():
            s.add_par("bound_emission", s.par("bound_emission").assign(value=10.0))
        return False

    scenario.solve(quiet=True, callback=loosen_once)
    assert found == approx([OBJECTIVE, 20 * 10 * 2])


def test_custom_math_reads_the_scenarios_own_items(scenario):
    math = {
        "parameters": {"fee": {}, "toll": {"dims": ["node"], "default": 0}},
        "global_expressions.cost_land.equations": [{"expression": "fee * toll"}],
    }
    with scenario.transact():
        scenario.init_scalar("fee", 0.1, "GWa")
        scenario.init_par("toll", ["node"])
        scenario.add_par("toll", ["NA"], 30.0, "GWa")
    with pytest.warns(cl.ModelWarning, match="is not part of the math, and is left out"):
        assert objective(scenario.clone()) == approx(OBJECTIVE)
    cl.register_with_message_ix(extra_math=math)
    assert objective(scenario) == approx(OBJECTIVE + 20 * 0.1 * 30)


def limit_building(scenario):
    """Wind has to be built at 0.6 a year. The limit is 0.1 in release 3.11, and 10 times that in 3.10."""
    with scenario.transact():
        scenario.add_par("initial_new_capacity_up", ["NA", WIND, "2030"], 0.1, "GWa")


def test_an_infeasible_scenario_raises_ixmps_error_with_the_cause_and_the_switch(scenario):
    from ixmp.model.base import ModelError

    limit_building(scenario)
    with pytest.raises(ModelError, match=r"(?s)`infeasible`.*release_3_10.*NEW_CAPACITY_CONSTRAINT_UP") as caught:
        scenario.solve(quiet=True)
    assert isinstance(caught.value, cl.ModelError)
    assert not scenario.has_solution()
    assert objective(scenario, extra_math="release_3_10") == approx(OBJECTIVE)


def test_an_earlier_message_ix_gets_its_own_math(message_ix, scenario, monkeypatch):
    limit_building(scenario)
    monkeypatch.setattr(message_ix, "__version__", "3.10.0")
    cl.register_with_message_ix()
    assert objective(scenario) == approx(OBJECTIVE)
    monkeypatch.setattr(message_ix, "__version__", "3.6.0")
    with pytest.raises(cl.ModelError, match=r"3\.7 or later"):
        cl.register_with_message_ix()


@pytest.mark.parametrize("arguments", [{"cap_comm": True}, {"gams_args": ["--MESSAGE_CAP_COMM=1"]}])
def test_flows_tied_to_capacity_are_switched_on(scenario, arguments):
    """Wind takes half of its own output, so twice as much is needed."""
    with scenario.transact():
        if not scenario.has_par("input_cap"):
            index_sets = ["node", "technology", "year", "year", "node", "commodity", "level", "time"]
            columns = ["node_loc", "technology", "year_vtg", "year_act", "node_origin", "commodity", "level", "time"]
            scenario.init_par("input_cap", index_sets, columns)
        for year in map(str, YEARS):
            scenario.add_par("input_cap", ["NA", WIND, year, year, "NA", "power", "final", "year"], 0.5, "GWa")
    assert objective(scenario, **arguments) == approx(20 * (4 * 2 + 12 * 10))


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"gams_args": ["--foresight=10"]}, 6 * 100 + 10 * 4 * 2 + 4 * 1000),
        ({"foresight": 11}, 10 * 100),
    ],
)
def test_foresight_is_honoured(scenario, arguments, expected):
    # Wind from 2030 lasts through 2040, when coal is banned and new wind costs 1000.
    with scenario.transact():
        scenario.add_par("technical_lifetime", ["NA", WIND, "2030"], 20.0, "y")
        scenario.add_par(
            "output", ["NA", WIND, "2030", "2040", "run", "NA", "power", "final", "year", "year"], 1.0, "GWa"
        )
        scenario.add_par("inv_cost", ["NA", WIND, "2040"], 1000.0, "GWa")
        scenario.add_par("bound_emission", ["NA", "GHG", "all", "2040"], 0.0, "kg")
    assert objective(scenario, **arguments) == approx(expected)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"gams_args": ["lo=2 --FORESIGHT soon"]}, "`--FORESIGHT=soon` must be a number of years"),
        ({"foresight": -10}, "`foresight=-10` must be a number of years"),
        ({"gams_args": ['--SLACK_ACT_BOUND_UP=""']}, "`--SLACK_ACT_BOUND_UP` cannot be honoured"),
        ({"model_file": "mine.gms"}, "`model_file` changes what GAMS runs"),
        ({"solve_options": {"feasopt": 1}}, "`feasopt` has CPLEX relax"),
        ({"solve_options": {"tilim": "soon"}}, "`tilim` must be a number"),
        ({"cap_comm": "yes"}, "must be 0 or 1"),
        ({"var_list": ["ACTT"]}, "there is no `ACTT`. Did you mean `ACT`"),
        ({"solver_options": {"time_limt": 1}}, "Did you mean `time_limit`"),
        ({"solve_options": {"tilim": 0}, "solver_options": {"presolve": "off"}}, "ended as `time_limit`"),
    ],
)
def test_what_cannot_be_done_is_refused(template, arguments, cause):
    with pytest.raises(cl.ModelError, match=cause):
        template.solve(quiet=True, **arguments)
    assert not template.has_solution()


def test_what_only_tunes_gams_or_cplex_is_accepted(scenario, capsys):
    usual = {"case": "x", "gams_args": ["--foresight=0", "LogOption=2"], "solve_options": {"lpmethod": 2, "threads": 1}}
    with warnings.catch_warnings(action="error", category=cl.ModelWarning):
        scenario.clone().solve(**usual)
    assert "OBJ is" not in capsys.readouterr().out
    with pytest.warns(cl.ModelWarning) as caught:
        scenario.solve(solve_options={"scaind": 1}, var_lst=["ACT"], equ_list=["OBJECTIVE"])
    assert f"OBJ is {OBJECTIVE}." in capsys.readouterr().out
    messages = "\n".join(str(item.message) for item in caught)
    for words in ("passed over: `scaind`", "Did you mean `var_list`", "`OBJECTIVE` stays empty"):
        assert words in messages


def test_a_model_folder_is_accepted_only_if_its_equations_are_unchanged(message_ix, scenario, tmp_path):
    folder = shutil.copytree(Path(message_ix.__file__).parent / "model", tmp_path / "model")
    assert objective(scenario.clone(), model_dir=folder) == approx(OBJECTIVE)
    with (folder / "MESSAGE" / "model_core.gms").open("a") as file:
        file.write("CAP.UP(node,tec,vintage,year) = 1;")
    with pytest.raises(cl.ModelError, match=r"model_core\.gms differs"):
        scenario.solve(model_dir=folder)


def test_a_failure_while_storing_leaves_the_scenario_unsolved_and_unlocked(scenario, monkeypatch):
    from calliope_like.formulations.message.scripting.databases import JavaDatabase

    add_rows = JavaDatabase._add_rows

    def fail_at_capacity(self, item):
        if item.name == "CAP":
            raise MemoryError
        add_rows(self, item)

    with monkeypatch.context() as patch:
        patch.setattr(JavaDatabase, "_add_rows", fail_at_capacity)
        with pytest.raises(MemoryError):
            scenario.solve(quiet=True)
    assert not scenario.has_solution()
    assert objective(scenario) == approx(OBJECTIVE)
    assert len(scenario.var("ACT")) == 4


def test_macro_is_left_to_gams_and_registering_twice_does_not_stack(message_ix):
    from ixmp.model import MODELS

    cl.register_with_message_ix()
    modules = {name: [base.__module__.split(".")[0] for base in MODELS[name].__mro__] for name in MODELS}
    assert modules["MESSAGE"].count("calliope_like") == 1
    assert "calliope_like" not in modules["MESSAGE-MACRO"] + modules["MACRO"]


def test_the_scripts_in_the_manual_run(tmp_path, monkeypatch):
    page = (ROOT / "docs" / "messageix.md").read_text(encoding="utf-8")
    blocks = re.findall(r"(?s)<!-- not run: needs message_ix.*?```python\n(.*?)```", page)
    shutil.copytree(ROOT / "example_models", tmp_path / "example_models")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    exec("\n".join(blocks), namespace)  # noqa: S102
    from_workbook = cl.read("example_models/message/scenario.xlsx")
    from_workbook.build()
    from_workbook.solve()
    assert namespace["scenario"].var("OBJ")["lvl"] == approx(from_workbook.objective_value)
    namespace["platform"].close_db()
