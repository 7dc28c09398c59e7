import numpy as np
import pytest

from calliope_like.errors import ModelError
from calliope_like.files.grid import read_csv

pytestmark = pytest.mark.filterwarnings("error")
HEADERS = ("REGION", "MODE_OF_OPERATION", "VALUE")
CLEAN = "REGION,MODE_OF_OPERATION,VALUE\nNA,007,1234.5\nZürich,None,-0.125\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
VARIANTS = {
    "clean": CLEAN,
    "no last line feed": CLEAN.rstrip(),
    "semicolons and decimal commas": SEMICOLONS,
    "semicolons and decimal points": CLEAN.replace(",", ";"),
    "semicolons under titles with commas": "Costs, in euro\nDraft, May\n" + SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": SEMICOLONS.replace(";", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "declared separator": "sep=:\n" + CLEAN.replace(",", ":"),
    "spaces": CLEAN.replace(",", " , ").replace("\n", "\xa0\n "),
    "commas and tabs": CLEAN.replace(",", ",\t"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,\n  \n"),
    "trailing columns": CLEAN.replace("\n", ",,\n"),
    "trailing columns in the header": CLEAN.replace("VALUE", "VALUE,,"),
    "trailing columns in the data": CLEAN.replace("5\n", "5,,\n"),
    "empty first column": "".join("," + line for line in CLEAN.splitlines(keepends=True)),
    "title": "Region,,\n\n" + CLEAN,
    "letter case": CLEAN.replace(",".join(HEADERS), "region,Mode of operation,Value"),
    "all quoted": '"' + CLEAN.rstrip().replace(",", '","').replace("\n", '"\n"') + '"\n',
    "thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "continental thousands": SEMICOLONS.replace("1234,5", "1.234,5"),
    "typeset numbers": CLEAN.replace("1234.5", "1\u202f234.5").replace("-0.125", "\u221212.5 %"),
    "DOS end of file": CLEAN + "\x1a",
}


@pytest.fixture
def read(tmp_path):
    def read(text, known=HEADERS):
        (tmp_path / "a.csv").write_bytes(text.encode())
        return read_csv(tmp_path / "a.csv").records(known)

    return read


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_variant_reads_as_the_clean_file(read, variant):
    records = read(VARIANTS[variant])
    assert records.headers == HEADERS
    assert list(records.labels("REGION")) == ["NA", "Zürich"]
    assert list(records.labels(1)) == ["007", "None"]
    assert records.numbers("VALUE").tolist() == [1234.5, -0.125]


def test_origin_counts_titles_blank_lines_and_breaks_inside_quotes(read):
    records = read('sep=,\nTitle\nREGION,VALUE\n\n"two\nlines",1\nb,2\n')
    assert list(records.labels(0)) == ["two\nlines", "b"]
    assert [records.origin(row).line for row in range(2)] == [5, 7]
    assert records.origin(0).file.endswith("a.csv")


def test_a_repeated_header_is_reached_by_position(read):
    records = read("REGION,region,_REGION,2020,2021\na,b,c,1,2\n")
    assert records.headers == ("REGION", "REGION", "_REGION", "2020", "2021")
    assert [records.labels(position)[0] for position in records.positions("REGION")] == ["a", "b"]
    with pytest.raises(ModelError, match="line 1: there are 2 columns `REGION`"):
        records.labels("REGION")
    with pytest.raises(ModelError, match="no column `VALUE` in REGION"):
        records.numbers("VALUE")


def test_one_column_keeps_bars_and_labels_that_look_missing(read):
    assert list(read("VALUE\nCoal|Hard\nNA\n\nnull\n1.10\n").labels("VALUE")) == ["Coal|Hard", "NA", "null", "1.10"]


@pytest.mark.parametrize(("text", "headers"), [("", ()), ("\n,,\n", ()), ("REGION,VALUE", ("REGION", "VALUE"))])
def test_a_file_may_have_no_rows(read, text, headers):
    records = read(text)
    assert (records.headers, len(records)) == (headers, 0)
    assert all(len(records.labels(header)) == len(records.numbers(header)) == 0 for header in headers)


def test_missing_values_are_nan_and_other_text_stays_text(read):
    records = read("REGION,VALUE\na,\nb,NA\nc,null\nd,-inf\ne,1_000\nf,TRUE\n")
    values = records.values("VALUE")
    assert np.isnan(values[:3].astype(float)).all()
    assert values[3:].tolist() == [-np.inf, "1_000", "TRUE"]


@pytest.mark.parametrize(
    ("separator", "cells", "numbers"),
    [
        (";", ["1,234"], [1.234]),
        (";", ["1.234"], [1.234]),
        (";", ["1.234", "1.234.567"], [1234, 1234567]),
        ("\t", ["1,234", "0,5"], [1.234, 0.5]),
        (",", ['"1,234"', "0.5"], [1234, 0.5]),
        (",", ['"1,5"', "2e3"], [1.5, 2000]),
    ],
)
def test_other_cells_settle_the_decimal_mark(read, separator, cells, numbers):
    text = f"REGION{separator}VALUE\n" + "".join(f"a{separator}{cell}\n" for cell in cells)
    assert read(text).numbers("VALUE").tolist() == numbers


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("REGION,VALUE\na,1,5\nb,2,5\n", "line 2: `5` is in column 3, but the header has only 2"),
        ("REGION,VALUE\n" + "a,1\n" * 99 + "b,2,5\n", "line 101: `5` is in column 3"),
        ("REGION,YEAR,VALUE\na,2020,1\nb,3\n", "line 3: 2 cells under a header of 3"),
        ('REGION,YEAR,VALUE\n"a\nb",2020,1\nb,3\n', "line 4: 2 cells under a header of 3"),
        ("REGION,YEAR,VALUE,,\na,2020,1,,\nb,3,,\n", "line 3: 4 cells under a header of 5"),
        ('REGION,VALUE\na,1\n"b,2\nc,3\n', "line 3: a quote opens here"),
        ("REGION,VALUE\n" + "a,1\n" * 99 + '"b,2\n"c,3\n', "line 101: a quote opens here"),
        ("REGION,VALUE\na,1\nb,ten\n", "line 3: `ten` in column `VALUE` is not a number"),
        ("REGION,VALUE\na,1_0\n", "`1_0` in column `VALUE` is not a number"),
        ("REGION,VALUE\na,#DIV/0!\n", "line 2: .* spreadsheet error `#DIV/0!`"),
        ("REGION,VALUE\na,#N/A\n", "line 2: .* spreadsheet error `#N/A`"),
        ("REGION,VALUE\n#REF!,1\n", "line 2: .* spreadsheet error `#REF!`"),
        ("REGION\tVALUE\na\t1,234\n", "line 2: `1,234` could be 1.234 or 1234"),
        ("REGION;VALUE\na;0,5\nb;1.234\n", "line 3: `1.234` could be 1.234 or 1234"),
        ("a,1\nb,2\n", "line 1: expected a header row"),
        ("a,1\nREGION,VALUE\nb,2\n", "line 1: there is data above the header"),
    ],
)
def test_a_fault_is_refused_with_its_line_and_cause(read, text, cause):
    with pytest.raises(ModelError, match=cause):
        records = read(text)
        records.labels("REGION"), records.numbers("VALUE")
