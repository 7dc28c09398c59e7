"""Looks into an .xlsx file for what calamine hides or cannot survive: error cells, and cells far from the rest."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import ZipFile

from calliope_like.files.grid.cells import UNCALCULATED

CHUNK_BYTES = 2**24
INDEX = "xl/workbook.xml"
# A cell that is not empty, up to its closing tag. Some writers put a prefix on every tag.
CELL = re.compile(rb"<(?:\w+:)?c(\s[^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
REFERENCE = re.compile(rb"""\br=["']([A-Z]+)(\d+)["']""")
WIDE_COLUMN = re.compile(rb""" r=["']([A-Z]{2,})\d""")
FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?(?<!/)>([^<]+)")
CELL_TYPE = re.compile(rb"""\bt=["'](\w+)["']""")
# XML without any of these has neither an error cell nor a formula.
ERROR_OR_FORMULA_SIGNS = (b't="e"', b"t='e'", b"<f>", b"<f ", b":f>", b":f ")


@dataclass(slots=True)
class SheetSurvey:
    """How far the filled cells of a sheet reach, and which of them calamine would wrongly read as blank."""

    height: int = 0
    width: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)  # their text, by row and column from 0


def find_sheet_parts(archive: ZipFile) -> dict[str, str]:
    """Return the name in the archive of each worksheet, by its title."""
    # Writers differ in letter case and in the kind of slash.
    real_names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    links = ElementTree.fromstring(archive.read(real_names["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.attrib["Target"] for link in links if link.attrib["Type"].endswith("/worksheet")}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read(INDEX)).iterfind(".//{*}sheet"):
        link_id = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        if target := targets.get(link_id):
            parts[sheet.attrib["name"]] = real_names["xl/" + target.lower().lstrip("/").removeprefix("xl/")]
    return parts


def _read_in_whole_rows(archive: ZipFile, part: str) -> Iterator[bytes]:
    """Yield the XML of a sheet in large pieces, each cut where a row ends."""
    rest = b""
    with archive.open(part) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            rows, _, rest = (rest + chunk).rpartition(b"row>")
            yield rows
            rest = rest[-CHUNK_BYTES:]


def _column_number(letters: bytes) -> int:
    """Return 1 for A, 26 for Z and 27 for AA."""
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _find_error_text(attributes: bytes, content: bytes) -> str | None:
    """Return the text of an error cell, or `UNCALCULATED` for a formula without its result. Otherwise return None."""
    type_match = CELL_TYPE.search(attributes)
    cell_type = type_match[1] if type_match else None
    value = VALUE.search(content)
    if cell_type == b"e":
        return html.unescape(value[1].decode()) if value else "#VALUE!"
    # A formula whose result is empty text has no value either.
    if not value and FORMULA.search(content) and cell_type not in (b"str", b"inlineStr"):
        return UNCALCULATED
    return None


def survey_sheet(archive: ZipFile, part: str, *, exact: bool = False) -> SheetSurvey:
    """Find the extent and the error cells of the sheet that `part` holds.

    Unless `exact`, the extent is a quick upper bound, which also counts cells that have nothing but a format.
    """
    survey = SheetSurvey()
    for rows in _read_in_whole_rows(archive, part):
        if not exact:
            last_references = REFERENCE.findall(rows[-(2**16) :])
            survey.height = max([survey.height, *(int(row) for _, row in last_references)])
            survey.width = max([survey.width, 26, *map(_column_number, set(WIDE_COLUMN.findall(rows)))])
            if last_references and not any(sign in rows for sign in ERROR_OR_FORMULA_SIGNS):
                continue
        for attributes, content in CELL.findall(rows):
            reference = REFERENCE.search(attributes)
            if not content or not reference:
                continue
            row = int(reference[2])
            column = _column_number(reference[1])
            survey.height = max(survey.height, row)
            survey.width = max(survey.width, column)
            if error := _find_error_text(attributes, content):
                survey.errors[row - 1, column - 1] = error
    return survey
