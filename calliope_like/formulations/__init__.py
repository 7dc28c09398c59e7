"""One package for each shipped formulation, and the names that a formulation of another package is written with.

These names are provisional: they may change until someone outside this project has used them.
"""

from calliope_like.readers.draft import Draft
from calliope_like.readers.formulation import Converted, CsvLayout, Formulation, Writer
from calliope_like.readers.request import ReadRequest
from calliope_like.readers.source import Source
from calliope_like.runs.modes import Mode
from calliope_like.runs.single import BuildState, Outcome
from calliope_like.tables import TableSet

__all__ = [
    "BuildState",
    "Converted",
    "CsvLayout",
    "Draft",
    "Formulation",
    "Mode",
    "Outcome",
    "ReadRequest",
    "Source",
    "TableSet",
    "Writer",
]
