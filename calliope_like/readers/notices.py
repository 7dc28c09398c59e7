"""Warnings about data that a model's YAML and tables give, but that is overwritten or that its math never reads."""

from collections.abc import Collection, Mapping

from calliope_like.errors import ModelError, located, nearest, warn
from calliope_like.language.math import INPUT_SECTIONS, Layer
from calliope_like.readers.draft import Draft, Piece
from calliope_like.readers.math_files import built_in, layers_named


def some(names: Collection[object], most: int = 6) -> str:
    """List names in a message, cutting a long list short."""
    shown = ", ".join(f"`{name}`" for name in list(names)[:most])
    return shown + f" and {len(names) - most:,} more" * (len(names) > most)


def report_overwrite(name: str, upper: Piece, lower: Piece, change: str) -> None:
    """Say that one part of a model's definition changes another. Changing a source file is what they are for."""
    if lower.source:
        warn(located(upper.place, f"{upper.source} takes precedence over {lower.source}, and so changes {change}."))


def _declaring(formulation: str, library: Mapping[str, Layer], applied: Collection[str]) -> dict[str, str]:
    """For each input of math that is at hand but not applied, the name of that math."""
    names = (name for name in dict.fromkeys([*built_in(formulation), *library]) if name not in applied)
    found: dict[str, str] = {}
    for name in names:
        for layer in layers_named(name, formulation, library):
            for section in INPUT_SECTIONS:
                entries = layer.content.get(section)
                found = dict.fromkeys(entries if isinstance(entries, dict) else (), name) | found
    return found


def report_unused(
    draft: Draft, formulation: str, library: Mapping[str, Layer], applied: Collection[str], expected: Collection[str]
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
    declaring = _declaring(formulation, library, applied) if unknown else {}
    for other in dict.fromkeys(declaring[name] for name in unknown if name in declaring):
        names = [name for name in unknown if declaring.get(name) == other]
        is_mode = formulation == "calliope" and other in ("operate", "spores")
        remedy = f"set `config.init.mode: {other}`" if is_mode else f"add `{other}` to `config.init.extra_math`"
        cause = f"without the math `{other}`, the data for {some(names)} has no effect. To use it, {remedy}."
        warn(located(given[names[0]][0].place, cause))
    for name in unknown:
        if name not in declaring:
            entry = math.components.get(name)
            kind = f"is one of the math's {entry.section}, not an input" if entry else "is not an input of the math"
            warn(located(given[name][0].place, f"`{name}` {kind}, so it has no effect.{nearest(name, math.inputs)}"))
