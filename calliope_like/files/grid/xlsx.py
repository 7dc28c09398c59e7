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
KIND = re.compile(rb"""\bt=["'](\w+)["']""")
SIGNS = (b't="e"', b"t='e'", b"<f>", b"<f ", b":f>", b":f ")


@dataclass(slots=True)
class Survey:
    """`height` and `width` bound the filled cells. `unseen` has the text, by row and column, of those read as blank."""

    height: int = 0
    width: int = 0
    unseen: dict[tuple[int, int], str] = field(default_factory=dict)


def sheet_parts(archive: ZipFile) -> dict[str, str]:
    """Return the name in the archive of each worksheet, by its title."""
    by_folded = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    links = ElementTree.fromstring(archive.read(by_folded["xl/_rels/workbook.xml.rels"]))
    targets = {link.get("Id"): link.attrib["Target"] for link in links if link.attrib["Type"].endswith("/worksheet")}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read(INDEX)).iterfind(".//{*}sheet"):
        if target := targets.get(next((value for key, value in sheet.items() if key.endswith("}id")), "")):
            parts[sheet.attrib["name"]] = by_folded["xl/" + target.lower().lstrip("/").removeprefix("xl/")]
    return parts


def _whole_rows(archive: ZipFile, part: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(part) as stream:
        while chunk := stream.read(CHUNK_BYTES):
            rows, _, rest = (rest + chunk).rpartition(b"row>")
            yield rows
            rest = rest[-CHUNK_BYTES:]


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def survey(archive: ZipFile, part: str, *, exact: bool = False) -> Survey:
    """Unless `exact`, the extent is a quick upper bound, which counts cells that have nothing but a format."""
    found = Survey()
    for rows in _whole_rows(archive, part):
        if not exact:
            last = REFERENCE.findall(rows[-(2**16) :])
            found.height = max([found.height, *(int(row) for _, row in last)])
            found.width = max([found.width, 26, *map(_column, set(WIDE_COLUMN.findall(rows)))])
            if last and not any(sign in rows for sign in SIGNS):
                continue
        for attributes, content in CELL.findall(rows):
            if not content or not (reference := REFERENCE.search(attributes)):
                continue
            row, column = int(reference[2]), _column(reference[1])
            found.height, found.width = max(found.height, row), max(found.width, column)
            kind, value = KIND.search(attributes), VALUE.search(content)
            if kind and kind[1] == b"e":
                found.unseen[row - 1, column - 1] = html.unescape(value[1].decode()) if value else "#VALUE!"
            elif not value and FORMULA.search(content) and not (kind and kind[1] in (b"str", b"inlineStr")):
                found.unseen[row - 1, column - 1] = UNCALCULATED
    return found
