"""Works out which sheets of a workbook hold which item, and says what is left unread."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from calliope_like.errors import Faults, ModelError, as_called, nearest, warn
from calliope_like.files.grid import Grid, fold
from calliope_like.formulations.message.layout import INDEX_SHEET, sheet_name
from calliope_like.language.math import Component

DATA_TYPES, SOLUTION_TYPES = ("set", "par"), ("var", "equ")
# It repeats which rows `capacity_factor` has, and is empty or out of date until a solve.
REDUNDANT = "is_capacity_factor"
MACRO = frozenset(
    "MERtoPPP aeei cost_MESSAGE demand_MESSAGE depr drate esub gdp_calibrate grow kgdp kpvs lakl lotol "  # noqa: SIM905
    "mapping_macro_sector p_ref prfconst price_MESSAGE sector".split()
)
CAPACITY_FLOWS = frozenset(f"{side}_cap{stage}" for side in ("input", "output") for stage in ("", "_new", "_ret"))
NUMBERED = re.compile(r"(.+)\((\d{1,9})\)")


def _item_types(book: Mapping[str, Grid], path: Path) -> dict[str, str]:
    """Return the type of each item that the index sheet lists: set, par, var or equ."""
    if INDEX_SHEET not in book:
        raise ModelError(f"{path}: there is no sheet `{INDEX_SHEET}`, so this is not a MESSAGEix scenario workbook.")
    records = book[INDEX_SHEET].records(["item", "ix_type"])
    types = {}
    for row, (item, kind) in enumerate(zip(records.labels("item"), records.labels("ix_type"), strict=True)):
        if not isinstance(item, str) or str(kind).lower() not in (*DATA_TYPES, *SOLUTION_TYPES):
            raise ModelError(f"{records.origin(row)}: each row needs an item, and an ix_type of set, par, var or equ.")
        types[item] = kind.lower()
    return types


def _numbered_sheets(item: str, book: Mapping[str, Grid]) -> dict[int, str]:
    """Return an item's sheets by number. ixmp lets a name run past the 31 letters that a spreadsheet cuts it to."""
    first = item if item in book else sheet_name(item, 1)
    found = {1: first} if first in book else {}
    for name in book:
        if (match := NUMBERED.fullmatch(name)) and int(match[2]) > 1:
            number = int(match[2])
            if match[1] == item or name == sheet_name(item, number):
                found[number] = name
    return dict(sorted(found.items()))


def warn_of_unread(origin: Path | str, items: list[str], wanted: Mapping[str, Component]) -> None:
    """Say that `items` hold data which the math does not read, and what would make it read them."""
    if macro := [item for item in items if item in MACRO]:
        warn(
            f"{origin}: MACRO is not included, so demand stays as given and these are left out: {', '.join(macro)}.",
            name="macro_left_out",
        )
    if flows := [item for item in items if item in CAPACITY_FLOWS]:
        advice = f"To use them, add {as_called(python='`cap_comm` to `extra_math`', command='--math cap_comm')}."
        warn(
            f"{origin}: flows tied to capacity are switched off, so these are left out: {', '.join(flows)}. {advice}",
            name="math_not_applied",
        )
    for item in items:
        if item not in MACRO | CAPACITY_FLOWS:
            advice = nearest(item, wanted) or " To use it, declare it in custom math."
            warn(f"{origin}: `{item}` is not part of the math, and is left out.{advice}", name="unknown_input")


def _looks_like_data(name: str, book: Mapping[str, Grid], wanted: Mapping[str, Component]) -> bool:
    """Tell a misnamed item from a sheet of notes or sums, which may hold anything."""
    try:
        return fold(name) in map(fold, wanted) or any("value" in map(fold, row.cells) for row in book[name].rows.head)
    except ModelError:
        return False


def sheets_by_item(book: Mapping[str, Grid], path: Path, wanted: Mapping[str, Component]) -> dict[str, list[str]]:
    """Return the sheets, in order, of each of the `wanted` items that the workbook has."""
    types = _item_types(book, path)
    faults = Faults()
    sheets = {}
    for item, component in wanted.items():
        found = _numbered_sheets(item, book)
        if types.get(item) in SOLUTION_TYPES:
            if found and "value" in book[next(iter(found.values()))].records().headers:
                faults.add(f"`{item}` is data, but {INDEX_SHEET} lists it as `{types[item]}`.", str(path))
        elif not found:
            absent = f"{INDEX_SHEET} lists `{item}`, but there is no such sheet"
            if item in types and component.section in ("parameters", "lookups"):
                hint = nearest(item, (name for name in book if name not in types))
                faults.add(f"{absent}. If it is meant to be empty, delete its row there.{hint}", str(path))
            elif item in types:
                warn(f"{path}: {absent}.", name="sheet_index")
        elif gaps := [number for number in range(1, len(found) + 1) if number not in found]:
            cause = f"there is a sheet `{found[max(found)]}`, but no `{sheet_name(item, gaps[0])}`."
            faults.add(cause, str(path))
        else:
            sheets[item] = list(found.values())
            if item not in types:
                warn(
                    f"{path}: the sheet `{found[1]}` is read, although {INDEX_SHEET} does not list it.",
                    name="sheet_index",
                )
    faults.raise_any()

    _report_left_out(book, path, types, sheets, wanted)
    return sheets


def _report_left_out(
    book: Mapping[str, Grid], path: Path, types: Mapping[str, str], read: Iterable[str], wanted: Mapping[str, Component]
) -> None:
    """Warn of items, and of unlisted sheets, that hold data and are not among those `read`."""
    unread = [item for item, kind in types.items() if kind in DATA_TYPES and item not in (*wanted, REDUNDANT)]
    filled = [item for item in unread if item in book and len(book[item].rows.head) > 1]
    warn_of_unread(path, filled, wanted)
    accounted = {name for item in (*types, *read) for name in _numbered_sheets(item, book).values()}
    # A sheet whose name differs from another only in case, as DEMAND does, is saved with a 1 after it.
    accounted |= {INDEX_SHEET, *(f"{item}1" for item, kind in types.items() if kind in SOLUTION_TYPES)}
    for name in book:
        if name not in accounted and _looks_like_data(name, book, wanted):
            cause = f"the sheet `{name}` is left out, as no set or parameter has that name."
            warn(f"{path}: {cause}{nearest(name, wanted)}", name="unknown_input")
