"""Cuts a model's years into windows, and gives the compiler of each."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from calliope_like.compiler.compiler import Compiler
from calliope_like.errors import Faults, ModelError, located, nearest, place_of
from calliope_like.language.math import Math
from calliope_like.runs.joining import input_at
from calliope_like.runs.series import without_checks
from calliope_like.tables import Array, Domain, Table, TableSet

SETTING = "settings.foresight"
NO_YEARS = (
    "config.solve.foresight: this model has no years to step through. A Calliope model gets them from "
    f"`extra_math: [pathways]`, and math of your own names them under `{SETTING}`."
)


@dataclass(frozen=True, slots=True)
class Rules:
    """The math's `settings.foresight`. The schema of math files describes each key."""

    dimension: str
    fixed: tuple[str, ...]
    period_length: str | None
    horizon: str | None
    from_all_years: tuple[str, ...]
    year_dims: frozenset[str]  # the dimension, and those that share its labels


@dataclass(frozen=True, slots=True)
class Window:
    """Positions among the years. A window decides those from `first` to `decided`, and sees as far as `last`."""

    first: int
    decided: int
    last: int


def read_rules(math: Math) -> Rules:
    """Return how a model's math is stepped through, or raise a `ModelError` if it does not say."""
    written = math.settings.get("foresight") or {}
    if not written.get("dimension"):
        raise ModelError(NO_YEARS)
    _check_names(written, math)
    dimension = math.root(written["dimension"])
    fixed = written.get("fixed")
    return Rules(
        dimension=dimension,
        fixed=tuple(math.section("variables") if fixed is None else fixed),
        period_length=written.get("period_length"),
        horizon=written.get("horizon"),
        from_all_years=tuple(written.get("from_all_years") or ()),
        year_dims=frozenset(dim for dim in math.dimensions if math.root(dim) == dimension),
    )


def _check_names(written: Mapping[str, Any], math: Math) -> None:
    """Refuse a name in the settings that the math does not have, unless it is a variable that is switched off."""
    kinds = {
        "dimension": ("dimension", math.dimensions),
        "fixed": ("variable", {**math.section("variables"), **math.inactive}),
        "period_length": ("input", math.inputs),
        "horizon": ("set", math.section("sets")),
        "from_all_years": ("input", math.inputs),
    }
    faults = Faults()
    for key, (kind, known) in kinds.items():
        names = written.get(key) or []
        for name in [names] if isinstance(names, str) else names:
            if name not in known:
                cause = f"{SETTING}.{key}: there is no {kind} `{name}`.{nearest(name, known)}"
                faults.add(cause, place_of(written, key))
    faults.raise_any()


def _every_year(whole: Compiler, rules: Rules) -> Domain:
    count = whole.axes.size(rules.dimension)
    return Domain.from_codes({rules.dimension: np.arange(count)}, whole.axes.sizes, count)


def _periods(whole: Compiler, rules: Rules) -> tuple[Array, Array]:
    """Return the positions of the years that are optimised, and when the period of each begins."""
    labels = whole.labels[rules.dimension]
    years = _every_year(whole, rules)
    is_period = np.ones(len(labels), bool)
    if rules.period_length:
        lengths = np.nan_to_num(input_at(whole, rules.period_length, years))
        starts = np.cumsum(lengths) - lengths
        is_period &= lengths > 0
    elif labels.dtype.kind in "iuf" and labels.is_monotonic_increasing:
        starts = labels.to_numpy(float)
    else:
        cause = f"{SETTING}: the labels of `{rules.dimension}` are not rising numbers, so give a `period_length`."
        raise ModelError(located(place_of(whole.math.settings, "foresight"), cause))
    if rules.horizon:
        is_period &= input_at(whole, rules.horizon, years).astype(bool)
    if not is_period.any():
        raise ModelError(f"config.solve.foresight: `{rules.dimension}` has no period to step through.")
    return np.flatnonzero(is_period), starts[is_period]


def split_into_windows(whole: Compiler, rules: Rules, foresight: float) -> list[Window]:
    """Return the windows. A period sees each later one that begins less than `foresight` years after it.

    Periods that see equally far share a window, since solving it again with the first of them fixed changes nothing.
    """
    positions, starts = _periods(whole, rules)
    sees_to = positions[np.searchsorted(starts, starts + foresight) - 1]
    windows = []
    for last in np.unique(sees_to):
        decided = positions[sees_to == last]
        windows.append(Window(int(decided[0]), int(decided[-1]), int(last)))
    return windows


def compiler_of(window: Window, whole: Compiler, rules: Rules) -> Compiler:
    """Return the compiler of the model up to the last year of a window. Its data has been checked as a whole."""
    kept = {name: whole.input_table(whole.math.inputs[name]) for name in rules.from_all_years}
    inputs = whole.inputs.with_tables(kept)
    if rules.horizon:
        inputs = inputs.with_tables({rules.horizon: _narrowed_horizon(window, whole, rules, rules.horizon)})
    else:
        inputs = _cut_after(window, inputs, rules)
    return Compiler(without_checks(whole.given_math, keep_later=True), inputs, whole.config)


def _narrowed_horizon(window: Window, whole: Compiler, rules: Rules, horizon: str) -> Table:
    """Return the set of optimised periods without those after a window. Its default keeps it from being derived."""
    years = _every_year(whole, rules)
    is_member = input_at(whole, horizon, years).astype(bool) & (np.arange(years.count) <= window.last)
    members = np.flatnonzero(is_member)
    return Table.from_codes({rules.dimension: members}, whole.axes.sizes, np.ones(len(members), bool), default=False)


def _cut_after(window: Window, inputs: TableSet, rules: Rules) -> TableSet:
    for dim in rules.year_dims & inputs.labels.keys():
        inputs = inputs.relabelled(dim, inputs.labels[dim][: window.last + 1])
    return inputs
