import numpy as np
import pandas as pd
import pytest

from calliope_like.errors import ModelError, ModelWarning
from calliope_like.files.grid import read_csv

pytestmark = pytest.mark.filterwarnings("error")
CLEAN = "techs,pv,pv\nnodes,NA,007\nsteps,,\nt1,0.5,\nt2,NA,1.25\n"
NAMES = ("techs", "nodes", "steps")
VARIANTS = {
    "clean": CLEAN,
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "title": "Yield\n" + CLEAN,
    "padded title": "Yield,,\n,,\n" + CLEAN,
    "comment": "# yield, per unit, measured\n" + CLEAN,
    "spaces": CLEAN.replace(",", " , "),
    "blank rows": CLEAN.replace("\n", "\n\n,,\n"),
    "trailing columns": CLEAN.replace("\n", ",,\n"),
    "margin": "Yield\n" + "".join("," + line for line in CLEAN.splitlines(keepends=True)),
    "other words for no value": CLEAN.replace("t2,NA", "t2,n/a").replace("0.5,", "0.5,NULL"),
}


@pytest.fixture
def read(tmp_path):
    def read(text, *layout):
        (tmp_path / "a.csv").write_bytes(text.encode())
        return read_csv(tmp_path / "a.csv").wide(*layout)

    return read


def lists(columns):
    return [list(column) for column in columns]


@pytest.mark.parametrize("names", [(), NAMES])
@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_reads_as_the_clean_file(read, variant, names):
    wide = read(VARIANTS[variant], 2, 1, names)
    assert (wide.header_names, wide.label_names) == (("techs", "nodes"), ("steps",))
    assert lists(wide.header_labels) == [["pv", "pv"], ["NA", "007"]]
    assert lists(wide.row_labels) == [["t1", "t2"]]
    np.testing.assert_array_equal(wide.values, [[0.5, np.nan], [np.nan, 1.25]])
    assert wide.text is None


def test_names_tell_a_title_of_two_cells_from_the_header(read):
    wide = read("Yield, per unit\n" + CLEAN, 2, 1, NAMES)
    assert wide.header_names == ("techs", "nodes")
    assert (wide.place.line, wide.origin(1).line) == (2, 6)


def test_the_row_of_names_is_optional(read):
    wide = read(CLEAN.replace("steps,,\n", ""), 2, 1)
    assert (wide.label_names, lists(wide.row_labels)) == (("",), [["t1", "t2"]])


def test_a_first_row_without_values_is_not_taken_for_names(read):
    wide = read(CLEAN.replace("steps,,", "t0,,"), 2, 1, NAMES)
    assert lists(wide.row_labels) == [["t0", "t1", "t2"]]


def test_a_long_run_without_values_does_not_hide_the_label_column(read):
    wide = read(",a,b\n" + "".join(f"t{step},,\n" for step in range(80)) + "last,1,2\n", 1, 1)
    assert (wide.row_labels[0][-1], wide.values[-1].tolist()) == ("last", [1, 2])


@pytest.mark.parametrize("names", [(), ("techs",)])
@pytest.mark.parametrize("header", ["techs,value", "techs,", "techs", ",0", ",", "Costs\ntechs,value"])
def test_unlabelled_columns_lose_no_row_whatever_the_header(read, header, names):
    wide = read(header + "\npv,1\ngas,2\n", 0, 1, names)
    assert (wide.header_labels, lists(wide.row_labels), wide.values.tolist()) == ((), [["pv", "gas"]], [[1], [2]])


def test_a_table_may_have_no_label_column(read):
    wide = read("pv,gas\ncost,cost\n1,2\n", 2, 0)
    assert (lists(wide.header_labels), wide.values.tolist()) == ([["pv", "gas"], ["cost", "cost"]], [[1, 2]])


def test_text_cells_are_kept_beside_numbers_and_as_written(read):
    wide = read("techs,to,flag,cost\nline,007,True,1.5\n\npipe,NA,FALSE,free\n", 1, 1)
    assert wide.text.tolist() == [[None, "True", None], [None, "FALSE", "free"]]
    assert wide.cells()[0].tolist() == [7, "True", 1.5]
    assert wide.written().tolist() == [["007", "True", "1.5"], ["NA", "FALSE", "free"]]


def test_what_pandas_writes_comes_back_to_the_last_bit(read):
    values = np.random.default_rng(0).lognormal(0, 20, (200, 4))
    frame = pd.DataFrame(
        values,
        index=pd.MultiIndex.from_product([["a", "b"], range(100)], names=["site", "step"]),
        columns=pd.MultiIndex.from_product([["x", "y"], ["p", "q"]], names=["techs", "inputs"]),
    )
    for text in (frame.to_csv(), frame.to_csv(sep=";", decimal=",")):
        wide = read(text, 2, 2)
        assert (wide.header_names, wide.label_names) == (("techs", "inputs"), ("site", "step"))
        np.testing.assert_array_equal(wide.values, values)


def test_a_short_line_is_padded_with_a_warning(read):
    with pytest.warns(ModelWarning, match="line 3: 2 cells under a header of 3"):
        wide = read("techs,a,b\npv,1,2\ngas,3\n", 1, 1)
    np.testing.assert_array_equal(wide.values, [[1, 2], [3, np.nan]])


@pytest.mark.parametrize(
    ("text", "header_rows", "cause"),
    [
        ("techs,a,b\npv,1,2,3\ngas,4,5,6\n", 1, "line 2: `3` is in column 4"),
        ("techs,a,\nnodes,x,y\nt1,1,2\n", 2, "line 1: column C has values, but no label"),
        ("techs,a,b\npv,1,2\ngas,3,#VALUE!\n", 1, "line 3: .*`#VALUE!`"),
        ("techs\npv\n", 1, "line 1: expected 1 label column"),
        ("techs,a\n", 2, "expected 2 header rows"),
        ("\n", 1, "the table is empty"),
    ],
)
def test_a_fault_is_refused_with_its_line_and_cause(read, text, header_rows, cause):
    with pytest.raises(ModelError, match=cause):
        read(text, header_rows, 1)


@pytest.mark.parametrize("notes", ["note,measured,", "note,,"])
def test_a_header_row_of_notes_may_have_blanks(tmp_path, notes):
    (tmp_path / "a.csv").write_text(f"{notes}\nnodes,x,y\nt1,1,2\n")
    wide = read_csv(tmp_path / "a.csv").wide(2, 1, ("note", "nodes"), may_be_blank=[0])
    assert (wide.header_names, wide.values.tolist()) == (("note", "nodes"), [[1, 2]])
    assert pd.isna(wide.header_labels[0][1])
