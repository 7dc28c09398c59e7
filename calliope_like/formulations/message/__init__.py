"""MESSAGEix: scenario workbooks in and out, results as an IAMC table, and solving for message_ix scripts."""

from pathlib import Path

from calliope_like.files.grid import sheet_names
from calliope_like.formulations.message import reader
from calliope_like.formulations.message.layout import INDEX_SHEET
from calliope_like.readers.draft import Draft
from calliope_like.readers.formulation import Formulation, Writer
from calliope_like.readers.math_files import shipped_math
from calliope_like.readers.request import ReadRequest
from calliope_like.readers.source import Source
from calliope_like.tables import TableSet


def _write_workbook(source: Source, results: TableSet, path: Path) -> None:
    from calliope_like.formulations.message.workbook import write_workbook  # XlsxWriter is slow to import

    write_workbook(source, results, path)


def _write_iamc(source: Source, results: TableSet, path: Path) -> None:
    from calliope_like.formulations.message.iamc import write_iamc  # XlsxWriter is slow to import

    write_iamc(source, results, path)


class Message(Formulation):
    """MESSAGEix 3.11, without MACRO."""

    name = "message"
    title = "MESSAGEix"
    math = {name: (shipped_math(f"message/{name}"),) for name in ("base", "release_3_10", "cap_comm")}
    writers = {
        "excel": Writer("An ixmp workbook", (".xlsx",), _write_workbook),
        "iamc": Writer("An IAMC table", (".csv", ".xlsx"), _write_iamc),
    }

    def detect(self, path: Path) -> bool:
        """Recognise a workbook by the sheet in which ixmp lists its items."""
        return INDEX_SHEET in sheet_names(path)

    def read_source(self, draft: Draft, path: Path, request: ReadRequest) -> None:
        """Add the sets and parameters of a scenario workbook."""
        reader.read_scenario_workbook(draft, path)
