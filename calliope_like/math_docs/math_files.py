"""Lays math files that come without a model over the formulation that they were written for."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from calliope_like.diagnosis.check import Findings, check_math
from calliope_like.errors import ModelError, nearest
from calliope_like.files.yaml import YAML_SUFFIXES, load_yaml
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import SECTIONS, SIDE_SECTIONS, Layer, Math
from calliope_like.language.references import mentioned_by, words_in
from calliope_like.language.schema import validate
from calliope_like.readers import registry
from calliope_like.readers.config import fill_defaults
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.math_files import foundation_layers, layers_named, merge_model_math, user_layer


@dataclass(frozen=True, slots=True)
class BaseMath:
    """What a math file can be laid over: a formulation, and names of further math that it provides."""

    formulation: Formulation
    extras: tuple[str, ...] = ()

    def __str__(self) -> str:
        return " with ".join((self.formulation.name, *self.extras))

    def layers(self) -> list[Layer]:
        """Return its layers, lowest first."""
        formulation = self.formulation
        for name in self.extras:
            if name not in formulation.math:
                hint = nearest(name, formulation.math)
                raise ModelError(f"--math: `{name}` is neither a file nor math of {formulation.name}.{hint}")
        if not self.extras:
            return [*foundation_layers(formulation), *layers_named("base", formulation, {})]
        config = fill_defaults({"init": {"extra_math": list(self.extras)}})
        return list(merge_model_math(formulation, config, {}).layers)


def is_math_file(path: Path) -> bool:
    """Return whether a file is YAML with a section of math, and so not a model."""
    is_yaml = path.is_file() and path.suffix.lower() in YAML_SUFFIXES
    return is_yaml and not load_yaml(path).keys().isdisjoint((*SECTIONS, *SIDE_SECTIONS, "add_dimensions"))


def _component_names(layers: Sequence[Layer]) -> set[str]:
    return {str(name) for layer in layers for section in SECTIONS for name in layer.content.get(section) or ()}


def _count_shared_names(math: Math, own: Sequence[Layer]) -> int:
    """Count the names that the user's layers take from those below, or change there."""
    if not own:
        return 0
    below = _component_names(math.layers[: -len(own)])
    below |= {name for name, function in math.functions.items() if function.shipped}
    used: set[str] = set()
    for part in math.parts:
        if not part.shipped:
            used |= mentioned_by(part) | set(part.dims or ())
    used -= set(math.added_dimensions) - words_in(*(str(layer.content) for layer in own))  # they did not write these
    switched_off = {name for name, component in math.inactive.items() if not component.shipped}
    borrowed = used - _component_names(own)
    return len((borrowed | switched_off) & below)


def _candidates(stated: Formulation | None, extras: tuple[str, ...], has_files: bool) -> list[BaseMath]:
    """Return what the files may have been written for, the plainest first."""
    if extras:
        owners = (item for item in registry.all_formulations() if item.math.keys() >= set(extras))
        return [BaseMath(stated or next(owners, registry.default_formulation()), extras)]
    formulations = [stated] if stated else [registry.CUSTOM, *registry.all_formulations()]
    candidates = [BaseMath(formulation) for formulation in formulations]
    if has_files:
        for formulation in formulations:
            candidates += [BaseMath(formulation, (name,)) for name in formulation.math if name != "base"]
    return candidates


def _stated_formulation(format: str | None) -> Formulation | None:
    if format is None:
        return None
    formulation = registry.default_formulation() if format == "yaml" else registry.find_formulation(format)
    if formulation is None:
        hint = registry.suggest_formulation(format, registry.CUSTOM.name)
        raise ModelError(f"There is no formulation `{format}`.{hint}")
    return formulation


def merge_over_best_fit(items: Sequence[Path | str], format: str | None) -> tuple[BaseMath | None, Math]:
    """Lay files, and a formulation's math by name, over the formulation `format` or else the one that fits them best.

    Return what they lie over, which is None if they stand alone, and the merged math.
    """
    stated = _stated_formulation(format)
    own = [user_layer(item) for item in items if isinstance(item, Path)]
    extras = tuple(item for item in items if isinstance(item, str))
    for layer in own:
        validate(layer.content, "math", layer.name)
    fits, refusals = [], []
    for base in _candidates(stated, extras, has_files=bool(own)):
        try:
            math = merge_layers([*base.layers(), *own], validated=True)
        except ModelError as error:
            refusals.append(error)
            continue
        if base.formulation is registry.CUSTOM and not math.inactive and not check_math(math).errors:
            return None, math
        fits.append((base, math))
    if not fits:
        raise min(refusals, key=lambda error: len(error.args))
    base, math = max(fits, key=lambda fit: _count_shared_names(fit[1], own))  # of equals, the first is the plainest
    return (None if base.formulation is registry.CUSTOM else base), math


def check_files(items: Sequence[Path | str], format: str | None, shipped: bool) -> tuple[str | None, Findings]:
    """Check math without data. Return what it was laid over, such as `calliope with milp`, and the findings."""
    base, math = merge_over_best_fit(items, format)
    return (None if base is None else str(base)), check_math(math, shipped)
