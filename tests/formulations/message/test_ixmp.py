"""The scenario workbook, as ixmp writes it and as people edit it."""

import warnings

import openpyxl
import pytest
from message_toy import solve
from pytest import approx

from calliope_like import ModelError, ModelWarning
from calliope_like.formulations.message import Message
from calliope_like.readers.load import read_source

RUNNING = ["node_loc", "technology", "year_vtg", "year_act", "mode"]
DEMAND = ["node", "commodity", "level", "year", "time", "value", "unit"]


def demand(year, value, unit="GWa"):
    return ["NA", "power", "final", year, "year", value, unit]


@pytest.fixture
def sheets():
    """10 years of 2 and 10 years of 3 units, at 5 each: 250. The node is called NA."""
    years = ["90", "100"]
    return {
        "node": [["node"], ["World"], ["NA"]],
        "technology": [["technology"], ["gas"]],
        "year": [["year"], ["100"], ["90"]],
        "commodity": [["commodity"], ["power"]],
        "level": [["level"], ["final"], ["lake"]],
        "mode": [["mode"], ["all"], ["run"]],
        "addon": [["technology"]],
        "grade": [],
        "demand": [DEMAND, demand("90", 2), demand("100", 3)],
        "output": [[*RUNNING, "node_dest", "commodity", "level", "time", "time_dest", "value", "unit"]]
        + [["NA", "gas", year, year, "run", "NA", "power", "final", "year", "year", 1, "-"] for year in years],
        "var_cost": [[*RUNNING, "time", "value", "unit"]]
        + [["NA", "gas", year, year, "run", "year", 5, "USD"] for year in years],
    }


@pytest.fixture
def save(tmp_path):
    def save(sheets, **types):
        """Every sheet is listed by its look, unless `types` says otherwise; None leaves it out."""
        book = openpyxl.Workbook()
        book.remove(book.active)
        listed = {name: "par" if rows and "value" in rows[0] else "set" for name, rows in sheets.items()} | types
        index = [["item", "ix_type"], *([name, kind] for name, kind in listed.items() if kind and "(" not in name)]
        for name, rows in (sheets | {"ix_type_mapping": index}).items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "scenario.xlsx")
        return tmp_path / "scenario.xlsx"

    return save


def quietly(path, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error", ModelWarning)
        return read_source(path, **options)


def demands(source):
    return source.inputs.frame("demand")["demand"].tolist()


def test_a_workbook_is_detected_and_solved(sheets, save):
    source = quietly(save(sheets))
    assert source.formulation == "message"
    assert source.inputs.labels["year"].tolist() == [90, 100]
    assert solve(source).objective == approx(250)


def test_other_files_are_not_detected(tmp_path):
    openpyxl.Workbook().save(tmp_path / "other.xlsx")
    (tmp_path / "broken.xlsx").write_text("no workbook")
    assert [Message().detect(path) for path in (*tmp_path.iterdir(), tmp_path)] == [False] * 3
    with pytest.raises(ModelError, match="no sheet `ix_type_mapping`"):
        read_source(tmp_path / "other.xlsx", "message")


def test_years_may_be_numbers_and_values_text(sheets, save):
    sheets["year"] = [[0], [90], [100.0]]  # under the header of early releases
    sheets["demand"] = [DEMAND, demand(90, "2"), [], demand(" 100 ", 3)]
    assert demands(quietly(save(sheets))) == [2, 3]


def test_an_item_goes_on_in_numbered_sheets_with_their_own_headers(sheets, save):
    sheets["demand(2)"] = [DEMAND[::-1], sheets["demand"].pop()[::-1]]
    assert demands(quietly(save(sheets))) == [2, 3]
    sheets["demand(2)"][1][1] = "lots"
    with pytest.raises(ModelError, match=r"sheet demand\(2\), line 2: `lots`"):
        read_source(save(sheets))
    sheets["demand(3)"] = sheets.pop("demand(2)")
    with pytest.raises(ModelError, match=r"no `demand\(2\)`"):
        read_source(save(sheets))


def test_a_solution_in_the_workbook_is_skipped(sheets, save):
    solution = [[*DEMAND[:5], "lvl", "mrg"], demand("90", 99, 0)]
    sheets |= {"DEMAND1": solution, "COMMODITY_BALANCE_GT": solution, "OBJ": [["lvl", "mrg"], [1, 0]]}
    path = save(sheets, DEMAND1=None, DEMAND="var", OBJ="var", COMMODITY_BALANCE_GT="equ")
    assert demands(quietly(path)) == [2, 3]


def test_subsets_and_storage_columns_take_the_names_of_the_math(sheets, save):
    columns = ["node", "technology", "mode", "storage_tec", "storage_mode", "level", "commodity", "lvl_temporal"]
    sheets["map_tec_storage"] = [columns, ["NA", "gas", "run", "gas", "run", "lake", "power", "season"]]
    sheets |= {"level_storage": [["level_storage"], ["lake"]], "level_stocks": [["level"], ["final"], ["final"]]}
    inputs = quietly(save(sheets)).inputs
    assert inputs.frame("level_storage")["level"].tolist() == ["lake"]
    assert inputs.frame("level_stocks")["level"].tolist() == ["final"]
    assert inputs.frame("map_tec_storage")["storage_technology"].tolist() == ["gas"]


def test_the_last_of_repeated_rows_counts_and_both_lines_are_named(sheets, save):
    sheets["demand(2)"] = [DEMAND, demand(90, 2)]
    assert demands(quietly(save(sheets))) == [2, 3]
    sheets["demand(2)"].append(demand(100, 4, "MWa"))
    both_lines = r"demand\(2\), line 3: .*year=100.* as 4.0 here.* 3.0 in .*demand, line 3"
    with pytest.warns(ModelWarning, match=both_lines):
        source = read_source(save(sheets))
    assert demands(source) == [2, 4]
    assert source.inputs.frame("demand_unit")["demand_unit"].tolist() == ["MWa"]


def test_many_repeated_rows_are_counted(sheets, save):
    sheets["demand"] += [demand(90, value) for value in range(10, 17)]
    with pytest.warns(ModelWarning) as caught:
        assert demands(read_source(save(sheets))) == [16, 3]
    assert len(caught) == 5 + 1
    assert "2 more rows of demand" in str(caught[-1].message)


def test_flows_tied_to_capacity_are_read_only_with_their_math(sheets, save):
    columns = ["node_loc", "technology", "year_vtg", "node_origin", "commodity", "level", "time", "value", "unit"]
    sheets["input_cap_new"] = [columns, ["NA", "gas", 90, "NA", "power", "final", "year", 2, "-"]]
    with pytest.warns(ModelWarning, match="left out: input_cap_new. To use them, add `cap_comm` to `extra_math`"):
        read_source(save(sheets))
    assert quietly(save(sheets), extra_math="cap_comm").inputs.frame("input_cap_new")["input_cap_new"].tolist() == [2]


@pytest.mark.parametrize(
    ("column", "cell", "message"),
    [
        (1, "powr", "line 3: demand: `powr` is not a member of commodity. Did you mean `power`?"),
        (3, 110, "line 3: demand: `110` is not a member of year"),
        (3, "soon", "line 3: year: `soon` is not a number"),
        (0, None, "line 3: node: a label is missing"),
        (5, None, "line 3: the row has no value"),
    ],
)
def test_a_bad_cell_is_named(sheets, save, column, cell, message):
    sheets["demand"][2][column] = cell
    with pytest.raises(ModelError) as caught:
        read_source(save(sheets))
    assert f"scenario.xlsx, sheet demand, {message}" in str(caught.value)


def test_a_missing_column_is_refused_and_an_extra_one_is_mentioned(sheets, save):
    sheets["demand"] = [[*DEMAND[:-1], "source"], demand("90", 2, "a guess")]
    with pytest.warns(ModelWarning, match="left out: source"):
        assert demands(read_source(save(sheets))) == [2]
    sheets["demand"] = [DEMAND[1:], demand("90", 2)[1:]]
    with pytest.raises(ModelError, match="sheet demand, line 1: there is no column `node`"):
        read_source(save(sheets))


def test_sheets_and_their_list_are_reconciled(sheets, save):
    with pytest.warns(ModelWarning, match="`demand` is read, although"):
        assert demands(read_source(save(sheets, demand=None))) == [2, 3]
    with pytest.raises(ModelError, match="`demand` is data, but ix_type_mapping lists it as `var`"):
        read_source(save(sheets, demand="var"))
    with pytest.raises(ModelError, match="sheet ix_type_mapping, line 10: each row needs"):
        read_source(save(sheets, demand="table"))
    sheets["Demands"] = sheets.pop("demand")
    with pytest.raises(ModelError, match=r"lists `demand`, but there is no such sheet.*`Demands`"):
        read_source(save(sheets, demand="par", Demands=None))
    with pytest.warns(ModelWarning, match="`Demands` is left out.*Did you mean `demand`"):
        read_source(save(sheets, Demands=None))


def test_notes_are_ignored_and_macro_is_mentioned(sheets, save):
    sheets |= {"notes": [["to do"], ["lunch"]], "sector": [["sector"]]}
    quietly(save(sheets, notes=None))
    sheets["drate"] = [["node", "value", "unit"], ["NA", 0.05, "-"]]
    with pytest.warns(ModelWarning, match="MACRO is not included.*: drate"):
        read_source(save(sheets, notes=None))


def test_custom_math_can_bring_sheets_of_its_own(sheets, save):
    sheets |= {"fee": [["value", "unit"], [7, "USD"]], "toll": [["road", "value", "unit"], ["A1", 4, "USD"]]}
    path = save(sheets | {"road": [["road"], ["A1"], ["A2"]]})
    with pytest.warns(ModelWarning, match="is not part of the math, and is left out"):
        read_source(path)
    math = {
        "dimensions": {"road": {}},
        "parameters": {"fee": {}, "toll": {"default": 1}},
        "global_expressions.cost_land.equations": [{"expression": "fee + sum(toll, over=road)"}],
    }
    assert solve(quietly(path, extra_math=math)).objective == approx(250 + 2 * 20 * (7 + 4 + 1))
