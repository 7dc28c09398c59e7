"""Runs the `checks` of the math, and words what they find with its indices and values."""

from collections.abc import Iterable

import numpy as np

from calliope_like.compiler.components import blamed_on, condition, dims_of, masked
from calliope_like.compiler.evaluate import numbers
from calliope_like.compiler.faults import MathError, index_text, label_text, require_no_variables
from calliope_like.compiler.lowering import Lowering, Scope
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
        # A user may switch off what a shipped check reads without having to know of the check.
        if check.shipped and _reads_inactive(check, scope.math):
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


def _names_in(texts: Iterable[Text], check: Component, math: Math) -> list[str]:
    """Return the names that some texts of a check have, in order and each once."""
    nodes = (node for text in texts for node in tree.walk(expanded(text, check, math)))
    return list(dict.fromkeys(node.name for node in nodes if isinstance(node, tree.Name)))


def _reads_inactive(check: Component, math: Math) -> bool:
    inactive = math.inactive.keys() - math.components
    return not inactive.isdisjoint(_names_in((check.where, *check.shown), check, math))


def _finding(check: Component, scope: Scope) -> str | None:
    where = condition(check.where, check, scope)
    dims = [dim for dim in scope.labels if dim in where.dims] if check.dims is None else dims_of(check, scope)
    domain = domain_where(masked(where, check, scope), dims, scope.axes)
    if not domain.count:
        return None
    listed = _cells_to_list(domain, LISTED_IN_ERROR if check.stops_build else LISTED_IN_WARNING, scope)
    shown = {" ".join(text.source.split()): _shown_values(text, check, listed, scope) for text in check.shown}
    places = _places_in_data(check, listed, scope)
    lines = [_headline(check, places[0])]
    for cell, place in enumerate(places):
        values = ", ".join(f"{text} = {label_text(column[cell])}" for text, column in shown.items())
        if line := ": ".join(filter(None, (index_text(listed, scope.labels, cell), values))):
            lines.append(f"  {line} ({place})" if place and place != places[0] else f"  {line}")
    if domain.count > listed.count:
        lines.append(f"  and {domain.count - listed.count:,} more")
    return NamedMessage.of("\n".join(lines), check.name)


def _headline(check: Component, place: Place | str | None) -> str:
    """Return the first line of a finding. It names the check's own file only if that is the user's, or all there is."""
    message = check.message.strip()
    if place is None or not check.shipped:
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


def _places_in_data(check: Component, cells: Domain, scope: Scope) -> list[Place | str | None]:
    """Return the user's line for each cell: that of the first input which the check shows or tests, and has there.

    Failing that, as when an input is missing, it is the line that defines one of the cell's labels.
    """
    if check.checks_solution:
        return [None] * cells.count
    inputs = scope.math.inputs
    names = [name for name in _names_in((*check.shown, check.where), check, scope.math) if name in inputs]
    places = []
    for cell in range(cells.count):
        index = {dim: scope.labels[dim][cells.codes(dim)[cell]] for dim in cells.dims}
        # A line that defines a technology says more than one that defines a region, which has few labels.
        dims = sorted(index, key=lambda dim: (dim in scope.axes.ordered, -len(scope.labels[dim])))
        of_labels = (place_of_label(scope.math.root(dim), index[dim]) for dim in dims)
        places.append(place_of_value(names, index) or next(filter(None, of_labels), None))
    return places


def _shown_values(text: Text, check: Component, cells: Domain, scope: Scope) -> Array:
    """Return the value of one of a check's `show` expressions in each of `cells`."""
    with blamed_on(check, scope, text):
        node = expanded(text, check, scope.math)
        plan = require_no_variables(Lowering(scope).value(node), node)
        if extra := sorted(plan.dims - set(cells.dims)):
            raise MathError(f"`show` has {', '.join(extra)}, which the check is not over")
        return spread(numbers(plan, cells, scope.axes), cells.shape)
