"""Labelled sparse tables and the sets of index rows they live on. Knows no math."""

from calliope_like.tables.cells import Array, Cells, take
from calliope_like.tables.domain import Domain
from calliope_like.tables.table import Table, TableSet

__all__ = ["Array", "Cells", "Domain", "Table", "TableSet", "take"]
