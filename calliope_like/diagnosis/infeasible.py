"""Describes a conflict: what is asked for, what stands against it, and the rows that tie the two together.

The groups come from `conflict_groups`. The lead is the first of them, and has the one member to look at first.
"""

import numpy as np

from calliope_like.backend.conflicts import Conflict
from calliope_like.compiler.problem import Flat, Problem
from calliope_like.diagnosis.conflict_groups import ASKS, KIND_OF_SIDE, LIMITS, LINKS, SYMBOL_OF_SIDE, MemberGroup
from calliope_like.diagnosis.sources import find_variants
from calliope_like.diagnosis.wording import (
    Index,
    counted,
    fitted,
    format_name,
    format_name_over_cells,
    format_value,
    is_in_span,
    one_line,
    quote_with_place,
)

MAX_LINES = 24
SECTION_TITLES = {ASKS: "Also asked for:", LIMITS: "Limited by:", LINKS: "Tied together by:"}


def _write_headline(conflict: Conflict, *, has_several_members: bool) -> str:
    sizes = []
    if len(conflict.rows):
        sizes.append(counted(len(conflict.rows), "row"))
    if len(conflict.columns):
        sizes.append(counted(len(conflict.columns), "bound"))
    verb = "cannot all hold" if has_several_members else "cannot hold"
    return f"The model is infeasible: {' and '.join(sizes)} {verb}."


def _summarise_group(group: MemberGroup, beside: Index) -> str:
    """Return a group's name and labels, with its one row, its number of rows or the range of its bounds."""
    title = format_name_over_cells(group.component.name, group.cells, group.problem.labels, beside)
    if not group.side:
        if group.count == 1:
            return f"{title}: {group.format_member()}"
        return f"{title}: {counted(group.count, 'row')}"
    least = format_value(group.limits.min())
    greatest = format_value(group.limits.max())
    text = f"{title} {SYMBOL_OF_SIDE[group.side]} {least}"
    if greatest != least:
        text += f" to {greatest}"
    if group.count > 1:
        text += f": {counted(group.count, 'bound')}"
    return text


def _describe_inputs(group: MemberGroup, beside: Index) -> list[str]:
    """Return a line on where a group's numbers come from, or none if there is nothing to say."""
    if group.has_edited_bounds:
        return [f"    {group.problem.bounds_changed_by}"]
    if group.count == 1:
        beside = group.first_index
    texts = [item.describe(group.compiler, beside) for item in group.inputs]
    if texts:
        return [f"    from {fitted(texts)}"]
    if not group.is_bounds and group.role == LIMITS and not group.limits.any():
        return ["    in which no other variable exists"]
    return []


def _describe_empty_row(lead: MemberGroup) -> str:
    """Say that the lead row has no variables, and how many more rows of its constraint have none."""
    line = "    No variable is left in this row: none exists here, or each has a factor of 0."
    other_count = len(lead.problem.constraints[lead.component.name].contradictions()) - 1
    if other_count:
        line += f" The same goes for {counted(other_count, 'more row')} of it."
    return line


def _describe_gap(lead: MemberGroup, groups: list[MemberGroup]) -> str:
    """Say how near to its limit the other members let the lead come. The conflict's weights must be exact."""
    weight = lead.weights[0]
    gap = sum(group.contributions.sum() for group in groups) / weight
    reachable = lead.limits[0] - gap
    if abs(reachable) < 1e-9 * abs(gap):  # only rounding is left
        reachable = 0.0
    demand = "allow its left side at most" if weight > 0 else "need its left side to be at least"
    return f"    The others {demand} {format_value(reachable)}, so it is out by {format_value(abs(gap))}."


def _describe_lead(lead: MemberGroup, conflict: Conflict, groups: list[MemberGroup]) -> list[str]:
    """Describe the member to look at first: its math, its numbers, its inputs and how far it is from holding."""
    component = lead.component
    index = lead.first_index
    if lead.is_bounds:
        lines = [f"Look first at the {KIND_OF_SIDE[lead.side]} of {format_name(component.name, index)}"]
    else:
        lines = [f"Look first at {format_name(component.name, index)}"]
        if component.description:
            lines.append(f"    {one_line(component.description)}")
        variant, _ = next(find_variants(component, lead.cells, lead.compiler))
        lines.append(f"    {quote_with_place(variant.text)}")
    lines.append(f"    here: {lead.format_member()}")
    lines += _describe_inputs(lead, index)
    if not lead.is_bounds and lead.term_counts[0] == 0:
        lines.append(_describe_empty_row(lead))
    elif conflict.exact:
        lines.append(_describe_gap(lead, groups))
    return lines


def _find_integer_variables(conflict: Conflict, flat: Flat, problem: Problem) -> list[str]:
    """Return the names of the integer variables in a conflict's rows and bounds."""
    columns = np.union1d(flat.matrix[conflict.rows].indices, conflict.columns)
    return [
        name for name, block in problem.variables.items() if block.integer and is_in_span(columns, block.span).any()
    ]


def _write_closing_notes(conflict: Conflict, flat: Flat, problem: Problem, signs: list[MemberGroup]) -> list[str]:
    """Mention the bounds in `signs`, any part that whole numbers play, and a search that was cut short."""
    notes = []
    if signs:
        names = list(dict.fromkeys(group.component.name for group in signs))
        notes.append(f"And the signs of {fitted(names)}.")
    if conflict.integers:
        notes.append(
            f"The conflict rests on whole numbers: {fitted(_find_integer_variables(conflict, flat, problem))}."
        )
    if not conflict.narrowed:
        notes.append("Time ran out before the conflict was narrowed down, so some of these may play no part.")
    return notes


def _list_groups(groups: list[MemberGroup], beside: Index, room: int) -> list[str]:
    """Describe the groups that fit into `room` lines, and name the rest on one more."""
    lines: list[str] = []
    for number, group in enumerate(groups):
        entry = [f"  {_summarise_group(group, beside)}", *_describe_inputs(group, beside)]
        allowed = room + 1 if group is groups[-1] else room  # after the last group, the extra line is not needed
        if len(lines) + len(entry) > allowed:
            rest = fitted([f"{item.component.name} ({item.count:,})" for item in groups[number:]])
            lines.append(f"  and {rest}" if lines else f"  {rest}")
            break
        lines += entry
    return lines


def _write_sections(groups: list[MemberGroup], beside: Index, max_lines: int) -> list[str]:
    """List the groups under a title for each role, sharing out `max_lines` among those sections."""
    roles = [role for role in SECTION_TITLES if any(group.role == role for group in groups)]
    # Each section has its title and one line for what is left out. The rest goes to the groups that matter most.
    room = max_lines - 2 * len(roles)
    lines = []
    for number, role in enumerate(roles, start=1):
        later_sections = len(roles) - number
        even_share = room // (later_sections + 1)
        large_share = room * (4 - later_sections) // 4  # leaves a quarter for each later section
        members = [group for group in groups if group.role == role]
        listed = _list_groups(members, beside, even_share if role == ASKS else large_share)
        room -= len(listed) - 1
        lines += [SECTION_TITLES[role], *listed]
    return lines


def describe_conflict(conflict: Conflict, groups: list[MemberGroup], flat: Flat) -> list[str]:
    """Describe a conflict in at most `MAX_LINES` lines, however long it is. `groups` comes from `order_groups`."""
    lead, *others = groups
    opening = [_write_headline(conflict, has_several_members=bool(others)), *_describe_lead(lead, conflict, groups)]

    # That a flow cannot be negative goes without saying, unless it is nearly all that there is to say.
    signs = []
    if len(others) > 1:
        signs = [group for group in others if group.is_bounds and group.role == LINKS]
    closing = _write_closing_notes(conflict, flat, lead.problem, signs)
    beside = lead.first_index
    if beside and any(group.cells.dims for group in others):
        closing.append(
            "Where a label is left out, it is the same as in the row that it belongs to, or else in the first row."
        )

    listed = [group for group in others if group not in signs]
    sections = _write_sections(listed, beside, MAX_LINES - len(opening) - len(closing))
    return opening + sections + closing
