"""Sorts the members of a conflict, its rows and bounds, into groups by component and role. `infeasible` words them.

The multipliers of the proof give each member its role. One whose limit adds to the contradiction asks for something,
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
from calliope_like.diagnosis.sources import InputValues, trace_bound_inputs, trace_equation_inputs
from calliope_like.diagnosis.wording import (
    MEMBER_COLUMNS,
    Index,
    format_row,
    format_value,
    is_in_span,
    locate_cells,
    pick_cells,
    read_index,
)
from calliope_like.language.math import Component
from calliope_like.tables import Array, Domain, take

ASKS = "asks"
LIMITS = "limits"
LINKS = "links"
ROLES = (ASKS, LIMITS, LINKS)  # in the order in which they are shown
KIND_OF_SIDE = {"min": "lower bound", "max": "upper bound", None: "constraint"}
SYMBOL_OF_SIDE = {"min": ">=", "max": "<="}
# The inputs of a long run of rows are summarised from so many of them.
MAX_TRACED = 2000


@dataclass(frozen=True, eq=False)
class MemberGroup:
    """Members of a conflict that belong to one component.

    `side` is `min` or `max` for the bounds of a variable, and None for rows. For each member, `positions` has its
    position in the component, `weights` its multiplier in the proof, and `limits` its bound or right side.
    """

    compiler: Compiler
    problem: Problem
    component: Component
    side: str | None
    positions: Array
    weights: Array
    limits: Array

    @property
    def count(self) -> int:
        """The number of members."""
        return len(self.positions)

    @property
    def is_bounds(self) -> bool:
        """Whether the members are bounds of a variable, and not rows."""
        return self.side is not None

    @property
    def component_domain(self) -> Domain:
        """All the cells of the component, in the conflict or not."""
        blocks = self.problem.variables if self.is_bounds else self.problem.constraints
        return blocks[self.component.name].domain

    @cached_property
    def cells(self) -> Domain:
        """The cells of the members."""
        return pick_cells(self.component_domain, self.positions)

    @property
    def first_index(self) -> Index:
        """The labels of the first member."""
        return read_index(self.cells, self.problem.labels)

    @property
    def contributions(self) -> Array:
        """How much each member's limit adds to the contradiction."""
        contributions: Array = self.weights * self.limits
        return contributions

    @property
    def term_counts(self) -> Array:
        """The number of terms in each member, for a group of rows."""
        starts = self.problem.constraints[self.component.name].matrix.indptr
        counts: Array = starts[self.positions + 1] - starts[self.positions]
        return counts

    @cached_property
    def inputs(self) -> list[InputValues]:
        """The inputs behind the members that may be the cause."""
        cells = pick_cells(self.component_domain, self.positions[:MAX_TRACED])
        if self.side:
            inputs = trace_bound_inputs(self.component, [self.side], cells, self.compiler)
        else:
            inputs = trace_equation_inputs(self.component, cells, self.compiler)
        # Defaults and factors of 1 are seldom the cause, unless a default is all that there is to a limit.
        likely = [
            item for item in inputs if item.origin != "default" and not (item.is_factor and (item.values == 1).all())
        ]
        if not likely and self.limits.any():
            return [item for item in inputs if not item.is_factor]
        return likely

    @cached_property
    def role(self) -> str:
        """The part that the members play in the conflict: one of `ROLES`."""
        contribution = self.contributions.sum()
        if contribution != 0:
            return ASKS if contribution > 0 else LIMITS
        if any(item.has_zero and item.origin == "given" for item in self.inputs):
            return LIMITS
        if not self.is_bounds and (self.term_counts == 1).all():  # it holds a variable at 0
            return LIMITS
        return LINKS

    @property
    def has_edited_bounds(self) -> bool:
        """Whether a bound differs from the one that the math gives."""
        if not self.is_bounds:
            return False
        block = self.compiler.columns(self.component)
        written = block.lower if self.side == "min" else block.upper
        bounds = take(written, *locate_cells(self.component_domain, self.positions))
        return bool((bounds[:, 0] != self.limits).any())

    def select(self, members: Array) -> "MemberGroup":
        """Return a group of just some members, given as a mask or by their numbers."""
        return replace(
            self, positions=self.positions[members], weights=self.weights[members], limits=self.limits[members]
        )

    def format_member(self, member: int = 0) -> str:
        """Return one member's row or bound on one line."""
        if self.side:
            return f"{self.component.name} {SYMBOL_OF_SIDE[self.side]} {format_value(self.limits[member])}"
        rows = self.problem.constraints[self.component.name]
        return format_row(rows, self.positions[member], self.problem.variables, self.problem.labels)


def _split_by_sign(group: MemberGroup) -> list[MemberGroup]:
    """Split a group by the sign of its members' contributions, with the largest first in each part."""
    contributions = group.contributions
    parts = []
    for sign in (1, -1, 0):
        members = np.flatnonzero(np.sign(contributions) == sign)
        if len(members):
            largest_first = np.argsort(-np.abs(contributions[members]), kind="stable")
            parts.append(group.select(members[largest_first]))
    return parts


def group_members(conflict: Conflict, flat: Flat, compiler: Compiler, problem: Problem) -> list[MemberGroup]:
    """Split a conflict by component and by the sign of each member's contribution."""
    components = compiler.math.components
    groups = []

    rows = conflict.rows
    weights = conflict.row_weights
    limits = np.where(weights > 0, flat.floor[rows], flat.ceiling[rows])
    for name, span in problem.row_spans().items():
        all_rows = MemberGroup(compiler, problem, components[name], None, rows - span.start, weights, limits)
        groups += _split_by_sign(all_rows.select(is_in_span(rows, span)))

    columns = conflict.columns
    weights = conflict.column_weights
    is_lower = weights > 0
    bounds = np.where(is_lower, flat.lower[columns], flat.upper[columns])
    for name, block in problem.variables.items():
        for side, is_on_side in (("min", is_lower), ("max", ~is_lower)):
            all_bounds = MemberGroup(compiler, problem, components[name], side, columns - block.offset, weights, bounds)
            groups += _split_by_sign(all_bounds.select(is_in_span(columns, block.span) & is_on_side))
    return groups


def _rank_group(group: MemberGroup) -> tuple[int, float]:
    """Return the key that sorts groups by role, and then by their largest contribution."""
    return ROLES.index(group.role), -float(np.abs(group.contributions).max())


def _choose_lead_group(ranked: list[MemberGroup]) -> MemberGroup:
    """Return the first group that comes from the user's own math, or else the very first."""
    # What a user adds to a formulation is the likelier cause. Where all the math is theirs, that says nothing.
    if any(group.component.shipped for group in ranked):
        for group in ranked:
            if not group.component.shipped and not (group.is_bounds and group.role == LINKS):
                return group
    return ranked[0]


def order_groups(groups: list[MemberGroup]) -> list[MemberGroup]:
    """Sort groups for showing. The member to look at first comes first, as a group of its own."""
    ranked = sorted(groups, key=_rank_group)
    lead = _choose_lead_group(ranked)
    others = [group for group in ranked if group is not lead]
    if lead.count > 1:
        others.insert(0, lead.select(np.arange(1, lead.count)))
    return [lead.select(np.arange(1)), *sorted(others, key=_rank_group)]


def tabulate_members(groups: list[MemberGroup]) -> pd.DataFrame:
    """Return a row for each member of a conflict."""
    records = [
        (
            group.component.name,
            KIND_OF_SIDE[group.side],
            index_text(group.cells, group.problem.labels, member),
            group.role,
            group.format_member(member),
        )
        for group in groups
        for member in range(group.count)
    ]
    return pd.DataFrame(records, columns=MEMBER_COLUMNS)
