"""Finds formulations by name: those that ship, and those that other packages register as entry points."""

from collections.abc import Iterator, Mapping
from functools import cache
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from calliope_like.errors import ModelError, nearest, warn
from calliope_like.readers.formulation import Formulation
from calliope_like.readers.source import Source

if TYPE_CHECKING:
    from calliope_like.runs.modes import Mode

ENTRY_POINT_GROUP = "calliope_like.formulations"
# A file is offered to them in this order. The first is the default: it takes a model file that names none.
SHIPPED = {
    "calliope": "calliope_like.formulations.calliope:Calliope",
    "energyrt": "calliope_like.formulations.energyrt:EnergyRt",
    "message": "calliope_like.formulations.message:Message",
    "osemosys": "calliope_like.formulations.osemosys:Standard",
    "osemosys-muio": "calliope_like.formulations.osemosys:Muio",
    "mathprog": "calliope_like.formulations.mathprog:MathProg",
}
DEFAULT_NAME = next(iter(SHIPPED))
FALLBACK_NAME = list(SHIPPED)[-1]
# The formulation of a model that brings its own math.
CUSTOM = Formulation()


def _registered() -> dict[str, str]:
    """Return where the class of each formulation from another package is. None can take a shipped name."""
    from importlib.metadata import entry_points  # slow, and most runs never get here

    found = {point.name: point.value for point in entry_points(group=ENTRY_POINT_GROUP)}
    return {name: found[name] for name in sorted(found) if name not in (*SHIPPED, CUSTOM.name)}


@cache
def _load_shipped(name: str) -> Formulation:
    formulation: Formulation = resolve_name(SHIPPED[name])()
    return formulation


@cache
def _load_registered(name: str, target: str) -> Formulation:
    """Import another package's formulation, and check that it keeps to the contract."""
    subject = f"The formulation `{name}`, registered as `{target}`,"
    try:
        formulation = resolve_name(target)()
    except Exception as error:
        raise ModelError(f"{subject} cannot be loaded: {type(error).__name__}: {error}") from error
    if not isinstance(formulation, Formulation):
        raise ModelError(f"{subject} is not a subclass of `calliope_like.formulations.Formulation`.")
    if formulation.name != name:
        raise ModelError(f"{subject} has the `name` `{formulation.name}`. The two must be the same.")
    if not formulation.math.get("base"):
        raise ModelError(f"{subject} has no `base` in its `math`.")
    return formulation


def formulation_names() -> list[str]:
    """Return the name of every formulation that is installed, the shipped ones first."""
    return [*SHIPPED, *_registered()]


def find_formulation(name: str) -> Formulation | None:
    """Return the formulation of this name, which may be `custom`, or None if there is none."""
    if name in SHIPPED:
        return _load_shipped(name)
    if name == CUSTOM.name:
        return CUSTOM
    target = _registered().get(name)
    return None if target is None else _load_registered(name, target)


def suggest_formulation(name: str, *others: str) -> str:
    """Return a sentence with the name that was probably meant or, failing that, all names and the `others`."""
    known = [*formulation_names(), *others]
    return nearest(name, known) or f" Known: {', '.join(known)}."


def default_formulation() -> Formulation:
    """Return the formulation of a model file that names none."""
    return _load_shipped(DEFAULT_NAME)


def shipped_formulations() -> Iterator[Formulation]:
    """Yield the formulations that come with this package."""
    yield from map(_load_shipped, SHIPPED)


def all_formulations() -> Iterator[Formulation]:
    """Yield the shipped formulations, then those of other packages. One that cannot be loaded gives a warning.

    Plain MathProg comes last, since it takes any file in that language.
    """
    yield from (formulation for formulation in shipped_formulations() if formulation.name != FALLBACK_NAME)
    for name, target in _registered().items():
        try:
            formulation = _load_registered(name, target)
        except ModelError as error:
            warn(str(error), name="formulation_not_loaded")
        else:
            yield formulation
    yield _load_shipped(FALLBACK_NAME)


def formulation_of(source: Source) -> Formulation:
    """Return a model's formulation. A saved model holds its math, so the defaults serve if that is not installed."""
    try:
        formulation = find_formulation(source.formulation)
    except ModelError as error:
        warn(str(error), name="formulation_not_loaded")
        formulation = None
    if formulation is None:
        formulation = Formulation()
        formulation.name = formulation.title = source.formulation
    return formulation


def available_modes(formulation: Formulation) -> Mapping[str, "Mode"]:
    """Return a formulation's modes, and those of the default one, which any model can use if it brings their math."""
    return {**default_formulation().modes, **formulation.modes}
