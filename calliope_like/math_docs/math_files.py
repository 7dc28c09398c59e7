"""Checks math files that come without a model, over the formulation that they were written for."""

from collections.abc import Sequence
from pathlib import Path

from calliope_like.diagnosis.check import Findings, check_math
from calliope_like.diagnosis.references import every_part, mentioned_by
from calliope_like.errors import ModelError, nearest
from calliope_like.files.yaml import load_yaml
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import SECTIONS, SIDE_SECTIONS, Layer, Math
from calliope_like.language.schema import validate
from calliope_like.readers.formats import FORMATS, YAML_SUFFIXES
from calliope_like.readers.math_files import built_in, shipped_layer, user_layer

FORMULATIONS = ("calliope", *FORMATS)
ALONE = "custom"
Base = tuple[str, tuple[str, ...]]  # a formulation, and names of further math that it ships


def is_math(path: Path) -> bool:
    is_yaml = path.is_file() and path.suffix.lower() in YAML_SUFFIXES
    return is_yaml and not load_yaml(path).keys().isdisjoint((*SECTIONS, *SIDE_SECTIONS))


def _layers(base: Base) -> list[Layer]:
    formulation, extras = base
    known = built_in(formulation)
    for name in extras:
        if name not in known:
            raise ModelError(f"--math: `{name}` is neither a file nor math of {formulation}.{nearest(name, known)}")
    names = [layer for name in dict.fromkeys(("base", *extras)) for layer in known.get(name, ())]
    return list(map(shipped_layer, ["calliope/settings"] * (formulation == "calliope") + names))


def _entries(layers: Sequence[Layer]) -> set[str]:
    return {str(name) for layer in layers for part in SECTIONS for name in layer.content.get(part) or ()}


def _fit(math: Math, own: Sequence[Layer]) -> int:
    """Count the names that the user's layers take from those below, or change there."""
    below = {*_entries(math.layers[: -len(own)]), *(name for name, item in math.functions.items() if item.shipped)}
    parts = [item for item in every_part(math) if not item.shipped]
    used = set().union(*(mentioned_by(item) | set(item.dims or ()) for item in parts))
    switched_off = {name for name, item in math.inactive.items() if not item.shipped}
    return len((used - _entries(own) | switched_off) & below)


def fitted_math(items: Sequence[Path | str], formulation: str | None) -> tuple[str | None, Math]:
    """Lay files, and shipped math by name, over `formulation` or else the one that fits them best.

    Returns what they lie over, such as `calliope with milp` or None for nothing, and the merged math.
    """
    formulation = "calliope" if formulation == "yaml" else formulation
    if formulation not in (None, *FORMULATIONS, ALONE):
        hint = nearest(formulation, FORMULATIONS) or f" Known: {', '.join((*FORMULATIONS, ALONE))}."
        raise ModelError(f"There is no formulation `{formulation}`.{hint}")
    own = [user_layer(item) for item in items if isinstance(item, Path)]
    named = tuple(item for item in items if isinstance(item, str))
    for layer in own:
        validate(layer.content, "math", layer.name)
    bases: list[Base] = [(formulation or "calliope", named)]
    if formulation is None and not named:
        bases = [(name, ()) for name in (ALONE, *FORMULATIONS)]
    if own and not named and formulation in (None, "calliope"):
        bases += [("calliope", (name,)) for name in built_in("calliope") if name != "base"]
    tried, refusals = [], []
    for base in bases:
        try:
            math = merge_layers([*_layers(base), *own], validated=True)
        except ModelError as error:
            refusals.append(error)
            continue
        if base[0] == ALONE and not math.inactive and not check_math(math).errors:
            return None, math
        tried.append((_fit(math, own) if own else 0, base, math))
    if not tried:
        raise min(refusals, key=lambda error: len(error.args))
    # Of equals the first is the plainest.
    _, (name, extras), math = max(tried, key=lambda entry: entry[0])
    return None if name == ALONE else " with ".join((name, *extras)), math


def check_files(items: Sequence[Path | str], formulation: str | None, shipped: bool) -> tuple[str | None, Findings]:
    base, math = fitted_math(items, formulation)
    return base, check_math(math, shipped)
