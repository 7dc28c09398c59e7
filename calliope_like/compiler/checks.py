"""Runs the `checks` of the math, and words what they find with its indices and values."""

from collections.abc import Iterable, Sequence

import numpy as np

from calliope_like.compiler.components import blamed_on, condition, dims_of, masked
from calliope_like.compiler.evaluate import numbers
from calliope_like.compiler.faults import MathError, index_text, label_text, require_no_variables
from calliope_like.compiler.lowering import Lowering, Scope
from calliope_like.compiler.plan import Plan
from calliope_like.compiler.reductions import domain_where
from calliope_like.errors import ModelError, NamedMessage, Place, located
from calliope_like.errors.context import place_of_label, place_of_value
from calliope_like.language import tree
from calliope_like.language.expansion import expanded
from calliope_like.language.math import Component, Math, Text
from calliope_like.tables import Array, Cells, Domain
from calliope_like.tables.cells import spread

# An error has to be fixed everywhere, so it lists more indices than a warning does.
LISTED_IN_ERROR = 200
LISTED_IN_WARNING = 5


def finding(check: Component, scope: Scope) -> str | None:
    """Return the message of a check with the indices at which it fires, or None if it does not."""
    try:
        return _finding(check, scope)
    except ModelError:
        # A user may change what a shipped warning reads, or switch off what any shipped check does, unaware of it.
        if check.shipped and (not check.stops_build or _reads_inactive(check, scope.math)):
            return None
        raise


def infeasibility_hints(scope: Scope) -> list[str]:
    """Return what the checks with `when: infeasible` find. A fault in such a check takes the place of its message."""
    hints = []
    for check in scope.math.checks.values():
        if check.explains_infeasibility:
            try:
                hints.append(finding(check, scope))
            except ModelError as error:
                hints.append(NamedMessage.of(str(error), check.name))
    return [hint for hint in hints if hint]


def _names_in(nodes: Iterable[tree.Node]) -> list[str]:
    """Return the names in some trees, in order and each once."""
    parts = (part for node in nodes for part in tree.walk(node))
    return list(dict.fromkeys(part.name for part in parts if isinstance(part, tree.Name)))


def _reads_inactive(check: Component, math: Math) -> bool:
    inactive = math.inactive.keys() - math.components
    return not inactive.isdisjoint(_names_in(expanded(text, check, math) for text in (check.where, *check.shown)))


def _finding(check: Component, scope: Scope) -> str | None:
    most = LISTED_IN_ERROR if check.stops_build else LISTED_IN_WARNING
    count = 0
    entries: list[tuple[str, Place | str | None]] = []
    for node, where in _alternatives(check, scope):
        dims = [dim for dim in scope.labels if dim in where.dims] if check.dims is None else dims_of(check, scope)
        domain = domain_where(masked(where, check, scope), dims, scope.axes)
        count += domain.count
        if domain.count and len(entries) < most:
            entries += _describe_cells(check, node, _cells_to_list(domain, most - len(entries), scope), scope)
    if not count:
        return None
    _, first_place = entries[0]
    lines = [_headline(check, first_place)]
    for line, place in entries:
        if line:
            lines.append(f"  {line} ({place})" if place and place != first_place else f"  {line}")
    if count > len(entries):
        lines.append(f"  and {count - len(entries):,} more")
    return NamedMessage.of("\n".join(lines), check.name)


def _alternatives(check: Component, scope: Scope) -> list[tuple[tree.Node, Plan]]:
    """Return the parts of a check's condition that are tested on their own, each as a tree and as a plan.

    A shipped warning without `foreach` may list alternatives, `a OR b`, about different inputs. Each is then tested
    over its own dimensions, so that a time series in one does not repeat the findings of another for every step.
    """
    with blamed_on(check, scope, check.where):
        node = tree.ungrouped(expanded(check.where, check, scope.math))
        is_shipped_warning = check.shipped and check.runs_at_build and not check.stops_build
        if is_shipped_warning and check.dims is None and isinstance(node, tree.Logic) and node.operator == "OR":
            return [(part, Lowering(scope).for_some(set(scope.labels)).truth(part)) for part in node.operands]
    return [(node, condition(check.where, check, scope))]


def _describe_cells(
    check: Component, part: tree.Node, cells: Domain, scope: Scope
) -> list[tuple[str, Place | str | None]]:
    """Return a line and the user's place for each of the cells at which one part of a check's condition holds."""

    def names_of(*texts: Text) -> list[str]:
        with blamed_on(check, scope):
            return _names_in(expanded(text, check, scope.math) for text in texts)

    tested = _names_in([part])
    of_other_parts = set(names_of(check.where)) - set(tested)
    texts = [text for text in check.shown if of_other_parts.isdisjoint(names_of(text))]
    shown = {" ".join(text.source.split()): _shown_values(text, check, cells, scope) for text in texts}
    names = [*names_of(*texts), *tested]
    entries = []
    for cell in range(cells.count):
        values = ", ".join(f"{text} = {label_text(column[cell])}" for text, column in shown.items())
        line = ": ".join(filter(None, (index_text(cells, scope.labels, cell), values)))
        entries.append((line, _place_in_data(check, names, cells, cell, scope)))
    return entries


def _is_in_a_users_file(check: Component) -> bool:
    """Return whether a user wrote a check, in YAML or in a MathProg model file, whose math counts as shipped."""
    place = check.place
    return not check.shipped or bool(place and place.line and not place.file.endswith(".yaml"))


def _headline(check: Component, place: Place | str | None) -> str:
    """Return the first line of a finding. It names the check's own line only if that is the user's."""
    message = check.message.strip()
    if _is_in_a_users_file(check):
        return located(place, f"{message} ({check.path}, {check.place})")
    return located(place, f"{message} ({check.path})" if check.stops_build else message)


def _first_cells(domain: Domain, most: int) -> Domain:
    rows, steps = np.divmod(np.arange(min(domain.count, most)), domain.shape[1])
    return domain.pick(Cells(rows[:, None], steps[:, None]))


def _cells_to_list(domain: Domain, most: int, scope: Scope) -> Domain:
    """Return up to `most` cells. If there are more, take one from each series, so that the first hides no others."""
    ordered = scope.axes.ordered
    series = tuple(dim for dim in domain.dims if dim not in ordered)
    if domain.count <= most or not series or series == domain.dims:
        return _first_cells(domain, most)
    first_step = np.zeros((1, 1), int)
    if domain.tail in ordered:
        domain = domain.pick(Cells(np.arange(domain.shape[0])[:, None], first_step))
    domain = domain.flat()
    rows = np.sort(domain.index(series).firsts[:-1])[:most]
    return domain.pick(Cells(rows[:, None], first_step))


def _place_in_data(
    check: Component, names: Sequence[str], cells: Domain, cell: int, scope: Scope
) -> Place | str | None:
    """Return the user's line for a cell: that of the first of the inputs `names` which was given a value there.

    Failing that, as when an input is missing, it is the line that defines one of the cell's labels, unless the
    check has a line of the user's itself.
    """
    if check.checks_solution:
        return None
    index = {dim: scope.labels[dim][cells.codes(dim)[cell]] for dim in cells.dims}
    if (place := place_of_value(names, index)) or _is_in_a_users_file(check):
        return place
    # A line that defines a technology says more than one that defines a region, which has few labels.
    dims = sorted(index, key=lambda dim: (dim in scope.axes.ordered, -len(scope.labels[dim])))
    of_labels = (place_of_label(scope.math.root(dim), index[dim]) for dim in dims)
    return next(filter(None, of_labels), None)


def _shown_values(text: Text, check: Component, cells: Domain, scope: Scope) -> Array:
    """Return the value of one of a check's `show` expressions in each of `cells`."""
    with blamed_on(check, scope, text):
        node = expanded(text, check, scope.math)
        plan = require_no_variables(Lowering(scope).value(node), node)
        if extra := sorted(plan.dims - set(cells.dims)):
            raise MathError(f"`show` has {', '.join(extra)}, which the check is not over")
        return spread(numbers(plan, cells, scope.axes), cells.shape)
