import datetime
import zipfile

import openpyxl
import pytest

from calliope_like.errors import ModelError, ModelWarning
from calliope_like.files.grid import read_workbook, sheet_names, workbook

pytestmark = pytest.mark.filterwarnings("error")
KNOWN = ("node", "year", "value")


@pytest.fixture
def save(tmp_path):
    def save(*rows, change=lambda sheet: None):
        book = openpyxl.Workbook()
        book.active.title = "R&D"
        for row in rows:
            book.active.append(row)
        change(book.active)
        book.create_sheet("blank")
        book.save(tmp_path / "My Book.XLSX")
        return tmp_path / "My Book.XLSX"

    return save


def records(path):
    return read_workbook(path)["R&D"].records(KNOWN)


def test_cells_of_any_type_become_labels_and_numbers(save):
    table = records(
        save(
            ["Demand"],
            [],
            [None, "Node ", "YEAR", "value", 2030.0],
            [None, "NA", 2020.0, " 1,5", 1],
            [],
            [None, "007", "2020", 0.1, True],
            [None, datetime.datetime(2030, 1, 2, 3), 2020.5, 3, False],
        )
    )
    assert table.headers == (*KNOWN, "2030")
    assert list(table.labels("node")) == ["NA", "007", "2030-01-02 03:00:00"]
    assert list(table.labels("year")) == ["2020", "2020", "2020.5"]
    assert table.numbers("value").tolist() == [1.5, 0.1, 3]
    assert table.values("2030").tolist() == [1, "True", "False"]
    assert str(table.origin(1)).endswith("My Book.XLSX, sheet R&D, line 6")


def test_sheets_are_listed_in_order_and_may_be_blank(save):
    path = save(KNOWN)
    book = read_workbook(path)
    assert list(book) == sheet_names(path) == ["R&D", "blank"]
    assert book.get("other") is None
    assert book["blank"].records(KNOWN).headers == ()


def test_a_label_merged_down_a_column_holds_for_each_row(save):
    path = save(KNOWN, ["a", 2020, 1], [None, 2030, 2], change=lambda sheet: sheet.merge_cells("A2:A3"))
    assert list(records(path).labels("node")) == ["a", "a"]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [("#DIV/0!", "spreadsheet error `#DIV/0!`"), ("#N/A", "error `#N/A`"), ("=1+1", "formula has no stored result")],
)
def test_a_cell_without_a_value_is_not_taken_for_a_blank(save, cell, cause):
    table = records(save(KNOWN, ["a", 2020, 1], [None, None, cell]))
    with pytest.raises(ModelError, match=f"sheet R&D, line 3: .*{cause}"):
        table.numbers("value")


def test_a_note_beside_the_table_is_left_out_with_a_warning(save):
    with pytest.warns(ModelWarning, match="line 2: `check` and the rest of column E"):
        assert records(save(KNOWN, ["a", 2020, 1, None, "check"])).headers == KNOWN


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_allocated(save):
    path = save(KNOWN, change=lambda sheet: sheet.cell(100_000, 702, "x"))
    assert len(read_workbook(path)["blank"].records()) == 0
    with pytest.raises(ModelError, match="row 100000 and column ZZ, which is over the limit"):
        records(path)


def test_a_format_far_away_does_no_harm(save):
    path = save(KNOWN, ["a", 1, 2], change=lambda sheet: setattr(sheet.cell(100_000, 702), "number_format", "0.0"))
    assert len(records(path)) == 1


def test_the_unpacked_size_is_limited(save, monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(ModelError, match=r"unpacks to .* and the limit is"):
        read_workbook(save(KNOWN))


@pytest.mark.parametrize("damage", ["text", "empty", "cut short", "other archive"])
def test_what_is_no_workbook_is_refused_and_has_no_sheets(save, damage):
    path = save(KNOWN)
    if damage == "other archive":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("notes.txt", "hello")
    else:
        path.write_bytes({"text": b"node,value\n", "empty": b"", "cut short": path.read_bytes()[:2000]}[damage])
    assert sheet_names(path) == []
    with pytest.raises(ModelError, match="not a workbook, or it is damaged"):
        read_workbook(path)


def test_a_folder_or_a_missing_file_has_no_sheets(tmp_path):
    assert sheet_names(tmp_path) == sheet_names(tmp_path / "none.xlsx") == []
