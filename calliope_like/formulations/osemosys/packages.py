"""Says where the data is inside a MUIO case or an otoole datapackage, which are not read as they are."""

import zipfile
from pathlib import Path, PurePosixPath

from calliope_like.formulations.osemosys.names import best_fitting_variant
from calliope_like.formulations.osemosys.otoole import csv_files
from calliope_like.readers.notices import list_some

MUIO_CASE = "genData.json"
MUIO_DATA = "res/*/data.txt"  # one for each run
DATAPACKAGE = "datapackage.json"


def _point_into_case(runs: list[str], first_step: str = "Give") -> str:
    cause = "this is a MUIO case, whose JSON files are not read."
    if runs:
        return f"{cause} {first_step} the data file of a run: {list_some(runs)}."
    return f"{cause} Have MUIO generate the data file of a run, and give that. It is res/<run>/data.txt in the case."


def _point_into_archive(path: Path) -> str | None:
    """Return what to do with a zip file, going by the names in it."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [PurePosixPath(name.replace("\\", "/")) for name in archive.namelist()]
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return None
    if any(member.name == MUIO_CASE for member in members):
        return _point_into_case([str(member) for member in members if member.match(MUIO_DATA)], "Unpack it, and give")
    tables: dict[str, list[str]] = {}
    for member in members:
        if member.suffix.lower() == ".csv":
            tables.setdefault(str(member.parent), []).append(member.stem)
    if folders := [folder for folder, names in tables.items() if best_fitting_variant(names)]:
        return f"this archive holds OSeMOSYS tables. Unpack it, and give their folder: {list_some(folders)}."
    return None


def point_at_data(path: Path) -> str | None:
    """Return a sentence that names the OSeMOSYS data in `path`, or None if that is the data itself or holds none."""
    if path.is_file() and path.suffix.lower() == ".zip":
        return _point_into_archive(path)
    if path.is_dir() and best_fitting_variant(csv_files(path)):
        return None
    if path.is_dir():
        folder = path
    elif path.name == DATAPACKAGE or (path.suffix == ".json" and (path.parent / MUIO_CASE).is_file()):
        folder = path.parent
    else:
        return None
    if (folder / MUIO_CASE).is_file():
        return _point_into_case([str(file) for file in sorted(folder.glob(MUIO_DATA))])
    inside = [item for item in (folder, *sorted(folder.glob("*/"))) if best_fitting_variant(csv_files(item))]
    if not inside:
        return None
    cause = "a datapackage is read from its tables" if (folder / DATAPACKAGE).is_file() else "the tables are further in"
    return f"{cause}. Give the folder of OSeMOSYS CSV files: {list_some(inside)}."
