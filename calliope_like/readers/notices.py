"""Warnings about data that a model's YAML and tables give: overwritten, never read, with gaps, or spelt two ways."""

import unicodedata
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

import pandas as pd

from calliope_like.errors import ModelError, located, nearest, warn
from calliope_like.files.grid.cells import PLAIN
from calliope_like.files.times import report_gaps
from calliope_like.language.math import INPUT_SECTIONS, Layer, Math
from calliope_like.readers.draft import Draft, Piece
from calliope_like.readers.math_files import layers_named, priority
from calliope_like.readers.request import ReadRequest
from calliope_like.tables import TableSet
from calliope_like.tables.table import present

if TYPE_CHECKING:
    from calliope_like.readers.formulation import Formulation


def some(names: Collection[object], most: int = 6) -> str:
    """List names in a message, cutting a long list short."""
    shown = ", ".join(f"`{name}`" for name in list(names)[:most])
    return shown + f" and {len(names) - most:,} more" * (len(names) > most)


def report_overwrite(name: str, upper: Piece, lower: Piece, change: str) -> None:
    """Say that one part of a model's definition changes another. Changing a source file is what they are for."""
    if lower.source:
        warn(located(upper.place, f"{upper.source} takes precedence over {lower.source}, and so changes {change}."))


def _declaring(formulation: "Formulation", library: Mapping[str, Layer], applied: Collection[str]) -> dict[str, str]:
    """For each input of math that is at hand but not applied, the name of that math."""
    names = (name for name in dict.fromkeys([*formulation.math, *library]) if name not in applied)
    found: dict[str, str] = {}
    for name in names:
        for layer in layers_named(name, formulation, library):
            for section in INPUT_SECTIONS:
                entries = layer.content.get(section)
                found = dict.fromkeys(entries if isinstance(entries, dict) else (), name) | found
    return found


def report_unused(
    draft: Draft, formulation: "Formulation", request: ReadRequest, expected: Collection[str] = ()
) -> None:
    """Warn of inputs, other than those `expected`, and of dimensions that the math does not declare."""
    math = draft.math
    given = {
        name: pieces
        for name, held in draft.pieces.items()
        if (pieces := [piece for piece in held if piece.source and piece.values.size])
    }
    dims = {dim: (name, piece) for name, pieces in given.items() for piece in pieces for dim in piece.columns}
    for dim, (name, piece) in dims.items():
        if dim in math.dimensions:
            continue
        cause = f"`{name}` is over `{dim}`, which the math does not declare as a dimension."
        cause = located(piece.place, cause + nearest(dim, math.dimensions))
        if dim in draft.pieces or (dim in math.components and draft.declaration(name)):  # the name is taken
            raise ModelError(cause)
        if draft.declaration(name):
            warn(cause)

    unknown = [name for name in given if not draft.declaration(name) and name not in expected]
    declaring = _declaring(formulation, request.library, priority(request.config)) if unknown else {}
    for other in dict.fromkeys(declaring[name] for name in unknown if name in declaring):
        names = [name for name in unknown if declaring.get(name) == other]
        is_mode = other in formulation.modes
        remedy = f"set `config.init.mode: {other}`" if is_mode else f"add `{other}` to `config.init.extra_math`"
        cause = f"without the math `{other}`, the data for {some(names)} has no effect. To use it, {remedy}."
        warn(located(given[names[0]][0].place, cause))
    for name in unknown:
        if name not in declaring:
            entry = math.components.get(name)
            kind = f"is one of the math's {entry.section}, not an input" if entry else "is not an input of the math"
            warn(located(given[name][0].place, f"`{name}` {kind}, so it has no effect.{nearest(name, math.inputs)}"))


def report_twins(draft: Draft, labels: Mapping[str, pd.Index], defined: Collection[str] = ()) -> None:
    """Warn of labels that look like one spelt in two ways, `7` and `007` or `heat` and `Heat`, and so never meet.

    Labels that were declared or are all among the `defined` names are meant, and so are numbers in one column.
    """
    for dim, mentions in draft.mentioned.items():
        if dim in draft.declared or labels[dim].dtype != object:
            continue
        alike: dict[float | str, list[str]] = {}
        for label in labels[dim]:
            key = float(label) if PLAIN.fullmatch(label) else unicodedata.normalize("NFKC", label).casefold()
            alike.setdefault(key, []).append(label)
        twins = [
            " and ".join(f"`{label}`" for label in group)
            for key, group in alike.items()
            if len(group) > 1
            and not all(label in defined for label in group)
            and not (isinstance(key, float) and any(all(label in held for label in group) for held in mentions))
        ]
        if twins:
            warn(
                f"{dim}: {twins[0]} are different labels{f', as are {len(twins) - 1} more such' * (len(twins) > 1)}. "
                "If one is meant, spell it the same everywhere; in YAML, put quotes round one that looks like a number."
            )


def report_holes(inputs: TableSet, math: Math, dim: str, whole: Collection[str] = ()) -> None:
    """Warn of gaps in the times of `dim`, and in series of numbers along it.

    Values at half the times or fewer are taken as exceptions to a default, unless the input is among `whole`.
    """
    times = inputs.labels[dim]
    report_gaps(times, dim)
    for name, table in inputs.tables.items():
        if dim not in table.dims or table.values.dtype.kind != "f" or name not in math.inputs:
            continue
        if table.domain.tail == dim and table.domain.has_full_tail() and present(table.values).all():
            continue
        domain = table.rows().domain
        series = domain.index(outer := tuple(other for other in table.dims if other != dim))
        counts = series.counts[:-1]
        if (short := (counts < len(times)) & (counts > (0 if name in whole else len(times) / 2))).any():
            rows = series.order[series.starts[short.argmax()] : series.starts[short.argmax() + 1]]
            at = "".join(f"{other}={inputs.labels[other][domain.codes(other)[rows[0]]]}, " for other in outer)
            time, count = times.delete(domain.codes(dim)[rows])[0], int((len(times) - counts[short]).sum())
            default = None if name in whole else math.inputs[name].default
            effect = "it has no effect" if pd.isna(default) else f"its default, {default:g}, applies"
            warn(f"`{name}` has {count:,} gap(s), first at {at}{dim}={time}. In a gap {effect}.")
