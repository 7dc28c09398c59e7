"""Looks at which sets and parameters a model's data has, before there is math to read it by. Used by `mixtures`."""

import difflib
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from calliope_like.files.mathprog import names_in_statements
from calliope_like.files.mathprog.tokens import without_comments
from calliope_like.files.text import read_text
from calliope_like.formulations.osemosys.config import OFF, Default, OtooleConfig
from calliope_like.formulations.osemosys.names import OF_ONE_VARIANT
from calliope_like.formulations.osemosys.otoole import (
    DEFAULTS,
    is_tabular,
    listed_defaults,
    match_table_name,
    table_openers,
)

# What follows the name and any default, in a statement for DiscountRate alone or in a tabbing one.
RATE_RECORDS = re.compile(
    r"param\s+DiscountRate\b(?:[\s,]*default\s+[^\s:;\[,]+)?([^;]*)"
    r"|param\b[^;:]*:[\w\s,:]*?\bDiscountRate\b[\w\s,]*:=([^;]*)"
)
NUMBER_OR_GAP = re.compile(r"[-+.0-9][-+.0-9eE]*")
# A name this close to a known one counts as that one, so that the reader can say which was meant.
MISSPELT = 0.9


@dataclass(slots=True)
class Survey:
    """What a data file, folder or workbook has."""

    named: set[str] = field(default_factory=set)  # its sets and parameters, even the empty ones
    used: set[str] = field(default_factory=set)  # those that the math lacks, and must have to read it
    has_rate_by_technology: bool = False


def _has_rate_by_technology(text: str) -> bool:
    """Return whether a data file gives DiscountRate two indices: as a table, or with a label where a value would be."""
    found = RATE_RECORDS.search(text)
    if found is None:
        return False
    records = (found[1] or found[2] or "").replace(":=", " ")
    if ":" in records or "(tr)" in records or re.search(r"\[\s*[^\s,\]]+[\s,]+[^\s\]]", records):
        return True
    words = re.findall(r"[^\s,\[\]*]+", records)
    return len(words) > 2 and not NUMBER_OR_GAP.fullmatch(words[1])


def _closest_lacking(name: str, lacking: Collection[str]) -> list[str]:
    return difflib.get_close_matches(name, lacking, n=1, cutoff=MISSPELT)


def _survey_data_file(path: Path, known: Collection[str], lacking: Collection[str]) -> Survey:
    text, _ = without_comments(read_text(path).replace("\r", "\n"))
    named = set(names_in_statements(text))
    used = {close for name in named if name not in known for close in _closest_lacking(name, lacking)}
    return Survey(named, used, _has_rate_by_technology(text))


def _switched_on(defaults: dict[str, Default], lacking: Collection[str]) -> set[str]:
    return {name for name, default in defaults.items() if name in lacking and default.value not in OFF}


def _survey_tables(path: Path, known: Collection[str], lacking: Collection[str], config: OtooleConfig | None) -> Survey:
    """Survey a folder or workbook. otoole wants a table for all that its config lists, so an empty one is not used."""
    survey = Survey()
    for written, grid in table_openers(path).items():
        names = match_table_name(written, [*known, *lacking, DEFAULTS], config) or _closest_lacking(written, lacking)
        survey.named.update(names)
        if names == [DEFAULTS]:
            survey.used |= _switched_on(listed_defaults(grid()), lacking)
        elif names == ["DiscountRate"]:
            records = grid().records(["REGION", "TECHNOLOGY", "VALUE"])
            is_wide = not records.positions("VALUE") and len(records.headers) > 2
            survey.has_rate_by_technology = bool(len(records) and (records.positions("TECHNOLOGY") or is_wide))
        elif any(name in lacking for name in names) and len(grid().records()):
            survey.used.update(names)
    return survey


def survey_source(path: Path, known: Collection[str], config: OtooleConfig | None) -> Survey:
    """Return what the data in `path` has. `known` are the names that the math has already."""
    lacking = [name for name in OF_ONE_VARIANT if name not in known]
    if is_tabular(path):
        survey = _survey_tables(path, known, lacking, config)
    else:
        survey = _survey_data_file(path, known, lacking)
    if config is not None:
        survey.named |= config.inputs
        survey.used |= _switched_on(config.defaults, lacking)
    return survey
