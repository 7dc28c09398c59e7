"""Words a conflict: what is asked for, what stands against it, and the rows that tie the two together.

The multipliers of the proof give each member its part. One whose limit adds to the contradiction asks for something,
one whose limit takes from it is the most that can be had, and one with a limit of 0 only passes things on.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from calliope_like.backend.conflicts import Conflict
from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.faults import index_text
from calliope_like.compiler.problem import Flat, Problem
from calliope_like.diagnosis.sources import Reading, inputs_behind, inputs_of_bounds, variants_at
from calliope_like.diagnosis.wording import (
    Index,
    cells_of,
    counted,
    fitted,
    index_at,
    named,
    number,
    one_line,
    quoted,
    row_text,
    spanned,
)
from calliope_like.language.math import Component
from calliope_like.tables import Array, Domain, take

MOST_LINES = 24
# The inputs of a long run of rows are summarised from so many of them.
MOST_TRACED = 2000
ASKS, LIMITS, LINKS = "asks", "limits", "links"


@dataclass(frozen=True, eq=False)
class Group:
    """Members of a conflict that belong to one component. `side` is `min` or `max` for the bounds of a variable."""

    compiler: Compiler
    problem: Problem
    component: Component
    side: str | None
    positions: Array
    weights: Array
    limits: Array

    @property
    def whole(self) -> Domain:
        return (self.problem.variables if self.side else self.problem.constraints)[self.component.name].domain

    @cached_property
    def cells(self) -> Domain:
        return self.whole.pick(cells_of(self.whole, self.positions))

    @property
    def pushes(self) -> Array:
        pushes: Array = self.weights * self.limits
        return pushes

    @cached_property
    def readings(self) -> list[Reading]:
        cells = self.whole.pick(cells_of(self.whole, self.positions[:MOST_TRACED]))
        if self.side:
            readings = inputs_of_bounds(self.component, [self.side], cells, self.compiler)
        else:
            readings = inputs_behind(self.component, cells, self.compiler)
        # Defaults and factors of 1 are seldom the cause, unless a default is all that there is to a limit.
        telling = [
            item for item in readings if item.origin != "default" and not (item.factor and (item.values == 1).all())
        ]
        return telling or [item for item in readings if not item.factor and self.limits.any()]

    @cached_property
    def role(self) -> str:
        if (push := self.pushes.sum()) != 0:
            return ASKS if push > 0 else LIMITS
        if any(item.has_zero and item.origin == "given" for item in self.readings):
            return LIMITS
        if not self.side and (self.lengths == 1).all():  # it holds a variable at 0
            return LIMITS
        return LINKS

    @property
    def is_edited(self) -> bool:
        """Whether a bound is another than the math gives."""
        if not self.side:
            return False
        own = self.compiler.columns(self.component)
        bounds = take(own.lower if self.side == "min" else own.upper, *cells_of(self.whole, self.positions))
        return bool((bounds[:, 0] != self.limits).any())

    @property
    def lengths(self) -> Array:
        starts = self.problem.constraints[self.component.name].matrix.indptr
        lengths: Array = starts[self.positions + 1] - starts[self.positions]
        return lengths

    def pick(self, chosen: Array) -> "Group":
        return replace(self, positions=self.positions[chosen], weights=self.weights[chosen], limits=self.limits[chosen])

    def statement(self, place: int = 0) -> str:
        if self.side:
            return f"{self.component.name} {'>=' if self.side == 'min' else '<='} {number(self.limits[place])}"
        rows = self.problem.constraints[self.component.name]
        return row_text(rows, self.positions[place], self.problem.variables, self.problem.labels)

    def index(self) -> Index:
        return index_at(self.cells, self.problem.labels)

    def heading(self, beside: Index) -> str:
        span, count = spanned(self.cells, self.problem.labels, beside), len(self.positions)
        title = self.component.name + (f"[{span}]" if span else "")
        if not self.side:
            return f"{title}: {self.statement()}" if count == 1 else f"{title}: {counted(count, 'row')}"
        least, most = number(self.limits.min()), number(self.limits.max())
        bound = f"{title} {'>=' if self.side == 'min' else '<='} {least if least == most else f'{least} to {most}'}"
        return bound + (f": {counted(count, 'bound')}" if count > 1 else "")

    def inputs(self, beside: Index) -> list[str]:
        if self.is_edited:
            return ["    as set through `Model.backend`"]
        own = self.index() if len(self.positions) == 1 else beside
        texts = [item.text(self.compiler, own) for item in self.readings]
        if not texts and not self.side and self.role == LIMITS and not self.limits.any():
            return ["    in which no other variable exists"]
        return [f"    from {fitted(texts)}"] if texts else []


def groups_of(conflict: Conflict, flat: Flat, compiler: Compiler, problem: Problem) -> list[Group]:
    """Split a conflict by component and by the sign of each member's part in it, the weightiest members first."""
    rows, columns = conflict.rows, conflict.columns
    row_limits = np.where(conflict.row_weights > 0, flat.floor[rows], flat.ceiling[rows])
    bounds = np.where(conflict.column_weights > 0, flat.lower[columns], flat.upper[columns])
    blocks = [(name, None, span, rows, conflict.row_weights, row_limits) for name, span in problem.row_spans().items()]
    groups = []
    for name, side, span, members, weights, limits in (
        *blocks,
        *(
            (name, side, block.span, columns, conflict.column_weights, bounds)
            for name, block in problem.variables.items()
            for side in ("min", "max")
        ),
    ):
        mine = (members >= span.start) & (members < span.stop)
        mine &= side is None or (weights > 0) == (side == "min")
        every = Group(compiler, problem, compiler.math.components[name], side, members - span.start, weights, limits)
        for sign in (1, -1, 0):
            if len(chosen := np.flatnonzero(mine & (np.sign(every.pushes) == sign))):
                groups.append(every.pick(chosen[np.argsort(-np.abs(every.pushes[chosen]), kind="stable")]))
    return groups


def members_of(groups: list[Group]) -> pd.DataFrame:
    """Return a row for each member of a conflict."""
    records = [
        (
            group.component.name,
            {"min": "lower bound", "max": "upper bound", None: "constraint"}[group.side],
            index_text(group.cells, group.problem.labels, place),
            group.role,
            group.statement(place),
        )
        for group in groups
        for place in range(len(group.positions))
    ]
    return pd.DataFrame(records, columns=["component", "kind", "index", "role", "statement"])


def in_order(groups: list[Group]) -> list[Group]:
    """Put first, on its own, the member to look at: the user's own math, else what asks for the most."""

    def rank(group: Group) -> tuple[int, float]:
        return (ASKS, LIMITS, LINKS).index(group.role), -float(np.abs(group.pushes).max())

    groups = sorted(groups, key=rank)
    # What a user adds to a formulation is the likelier cause. Where all the math is theirs, that says nothing.
    own = [group for group in groups if not group.component.shipped and (not group.side or group.role != LINKS)]
    first = (own if own and any(group.component.shipped for group in groups) else groups)[0]
    count = len(first.positions)
    rest = [first.pick(np.arange(1, count))] if count > 1 else []
    return [first.pick(np.arange(1)), *sorted([*rest, *(group for group in groups if group is not first)], key=rank)]


def _first(lead: Group, conflict: Conflict, groups: list[Group]) -> list[str]:
    component, index, compiler = lead.component, lead.index(), lead.compiler
    bound = {"min": "the lower bound of ", "max": "the upper bound of ", None: ""}[lead.side]
    lines = [f"Look first at {bound}{named(component.name, index)}"]
    if not lead.side:
        variant = next(variants_at(component, lead.cells, compiler))[0]
        if description := component.raw.get("description"):
            lines.append(f"    {one_line(description)}")
        lines.append(f"    {quoted(variant.text)}")
    lines += [f"    here: {lead.statement()}", *lead.inputs(index)]
    if not lead.side and not lead.lengths[0]:
        alike = len(lead.problem.constraints[component.name].contradictions()) - 1
        others = f" The same goes for {counted(alike, 'more row')} of it." if alike else ""
        lines.append(f"    No variable is left in this row: none exists here, or each has a factor of 0.{others}")
    elif conflict.exact:
        weight, limit = lead.weights[0], lead.limits[0]
        gap = sum(group.pushes.sum() for group in groups) / weight
        reach = 0.0 if abs(limit - gap) < 1e-9 * abs(gap) else limit - gap
        verdict = "allow its left side at most" if weight > 0 else "need its left side to be at least"
        lines.append(f"    The others {verdict} {number(reach)}, so it is out by {number(abs(gap))}.")
    return lines


def _whole_numbers(conflict: Conflict, flat: Flat, problem: Problem) -> list[str]:
    columns = np.union1d(flat.matrix[conflict.rows].indices, conflict.columns)
    names = [
        name
        for name, block in problem.variables.items()
        if block.integer and ((columns >= block.span.start) & (columns < block.span.stop)).any()
    ]
    return [f"The conflict rests on whole numbers: {fitted(names)}."] if conflict.integers else []


def _listed(groups: list[Group], beside: Index, room: int) -> list[str]:
    """Describe the groups that fit into `room` lines, and name the rest on one more."""
    lines: list[str] = []
    for place, group in enumerate(groups):
        entry = [f"  {group.heading(beside)}", *group.inputs(beside)]
        if len(lines) + len(entry) > room + (group is groups[-1]):
            left = [f"{item.component.name} ({len(item.positions):,})" for item in groups[place:]]
            return [*lines, f"  {'and ' * bool(lines)}{fitted(left)}"]
        lines += entry
    return lines


def conflict_lines(conflict: Conflict, groups: list[Group], flat: Flat) -> list[str]:
    """`groups` is `in_order`. However long the conflict, this takes no more than `MOST_LINES`."""
    lead, *others = groups
    sizes = [
        counted(len(part), noun) for part, noun in ((conflict.rows, "row"), (conflict.columns, "bound")) if len(part)
    ]
    lines = [f"The model is infeasible: {' and '.join(sizes)} cannot {'all ' * bool(others)}hold."]
    lines += _first(lead, conflict, groups)
    closing = _whole_numbers(conflict, flat, lead.problem)
    if not conflict.narrowed:
        closing.append("Time ran out before the conflict was narrowed down, so some of these may play no part.")
    beside = lead.index()
    # That a flow cannot be negative goes without saying, unless it is nearly all that there is to say.
    signs = [group for group in others if group.side and group.role == LINKS and len(others) > 1]
    titles = {ASKS: "Also asked for:", LIMITS: "Limited by:", LINKS: "Tied together by:"}
    sections = {
        title: found
        for role, title in titles.items()
        if (found := [group for group in others if group.role == role and group not in signs])
    }
    if signs:
        closing.insert(0, f"And the signs of {fitted(list(dict.fromkeys(group.component.name for group in signs)))}.")
    if any(group.cells.dims for group in others) and beside:
        closing.append("A label that is left out is that of the row it stands in, or else that of the first.")
    # Each section has its title and one line for what is left out. The rest goes to the weightiest groups.
    room = MOST_LINES - len(lines) - len(closing) - 2 * len(sections)
    for later, (title, members) in zip(reversed(range(len(sections))), sections.items(), strict=True):
        shown = _listed(members, beside, room * (4 - later) // 4 if title != titles[ASKS] else room // (later + 1))
        room -= len(shown) - 1
        lines += [title, *shown]
    return lines + closing
