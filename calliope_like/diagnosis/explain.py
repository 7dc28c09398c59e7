"""Explains one component, at one index: where it comes from, whether and how it applies, and its numbers.

This module finds the component and the cell, or says why there is none. `explain_cell` describes the cell.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from calliope_like.compiler import plan as plans
from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.components import domain_of
from calliope_like.compiler.evaluate import numbers
from calliope_like.compiler.faults import index_text, label_text
from calliope_like.compiler.labels import codes_in
from calliope_like.compiler.solved import SHADOW_PRICE, Solved
from calliope_like.diagnosis.absence import Codes, why_absent, why_no_row
from calliope_like.diagnosis.context import ExplainContext
from calliope_like.diagnosis.explain_cell import Line, describe_cell, describe_result
from calliope_like.diagnosis.wording import (
    Index,
    Prose,
    counted,
    fitted,
    format_value,
    one_line,
    pick_cells,
    quote_with_place,
    suppress_build_warnings,
)
from calliope_like.errors import ModelError, nearest
from calliope_like.language.math import ALWAYS, Component
from calliope_like.language.references import readers_of
from calliope_like.tables import Array, Domain
from calliope_like.tables.cells import spread
from calliope_like.tables.table import present

# What an entry of a section is called, where that is not just the singular of the section's name.
KINDS = {"global_expressions": "expression", "postprocessed": "postprocessed result", "report": "report entry"}
# The titles of the expressions that functions, report entries and piecewise constraints have, by key.
EXPRESSION_TITLES = {
    "expression": "Expression",
    "result": "Result",
    "x_expression": "X expression",
    "y_expression": "Y expression",
}


def _find_component(name: str, compiler: Compiler) -> Component:
    """Return the component with this name, this shadow price or this path, or raise a `ModelError`."""
    math = compiler.math
    known = {**math.report, **math.functions, **math.checks, **math.inactive, **math.components}
    if component := known.get(name) or known.get(name.removeprefix(SHADOW_PRICE)):
        return component
    for component in (*known.values(), *math.checks.values()):  # a check may share its name with a component
        if component.path == name:
            return component
    if name in compiler.inputs.tables:
        raise ModelError(f"`{name}` is in the data, but the math does not declare it.{nearest(name, known)}")
    raise ModelError(f"The math has no component `{name}`.{nearest(name, known)}")


def _encode_label(label: Any, dim: str, compiler: Compiler) -> int:
    """Return the position of a label in its dimension, or raise a `ModelError`."""
    labels = compiler.labels[dim]
    code = int(numbers(codes_in(labels, plans.constant(str(label))), Domain.unit(), compiler.axes)[0, 0])
    if code < 0:
        known = list(map(label_text, labels[:10_000]))
        hint = nearest(label, known) or f" Its labels: {fitted(known or ['none'], width=80, total=len(labels))}."
        raise ModelError(f"`{label}` is not a label of {dim}.{hint}")
    return code


def _encode_index(component: Component, dims: tuple[str, ...], index: Mapping[str, Any], compiler: Compiler) -> Codes:
    """Return the position of each label that the user gave, or raise a `ModelError` if one is not in `dims`."""
    codes = {}
    for dim, label in index.items():
        if dim not in dims:
            raise ModelError(f"`{component.name}` is over [{', '.join(dims)}], not `{dim}`.{nearest(dim, dims)}")
        codes[dim] = _encode_label(label, dim, compiler)
    return codes


def _decode_index(at: Codes, compiler: Compiler) -> Index:
    """Return the labels at some positions."""
    return {dim: compiler.labels[dim][code] for dim, code in at.items()}


def _find_matching_positions(domain: Domain, at: Codes) -> Array:
    """Return the positions of the cells that have the labels `at`."""
    if not domain.count:
        return np.zeros(0, int)
    mask = np.ones((1, 1), bool)
    for dim in at.keys() & domain.columns.keys():
        mask = mask & (domain.columns[dim] == at[dim])
    return np.flatnonzero(spread(mask, domain.shape))


def _name_kind(component: Component) -> str:
    """Say what kind of component this is, with the article: `a constraint`, `an integer variable`."""
    if component.is_integer:
        return "an integer variable"
    kind = KINDS.get(component.section, component.section.removesuffix("s").replace("_", " "))
    article = "an" if kind[0] in "aeiou" else "a"
    return f"{article} {kind}"


def _write_heading(component: Component, dims: tuple[str, ...]) -> Iterator[Line]:
    """Say what a component is, where it is defined and changed, and what its condition is."""
    summary = f"{component.name}, {_name_kind(component)}"
    if dims:
        summary += f" over [{', '.join(dims)}]"
    yield "Component", summary
    for title, text in (
        ("Description", component.description),
        ("Message", component.message),
        ("Unit", component.unit),
    ):
        if text:
            yield title, one_line(text)
    for number, place in enumerate(component.places):
        yield ("Defined in" if number == 0 else "Changed in"), str(place)
    if component.where is not ALWAYS:
        yield "Where", quote_with_place(component.where)


def _describe_input_default(component: Component, compiler: Compiler) -> str:
    """Say what an input counts as where it is not given."""
    table = compiler.inputs.tables.get(component.name)
    if table is not None and table.default is not None:
        default = format_value(table.default)
        whose = "the data file's default"
    else:
        default = format_value(component.default)
        whose = "its default"
    if default == "missing":
        return "not given, and it has no default"
    return f"not given, so {whose}: {default}"


def _describe_absence(component: Component, at: Codes, compiler: Compiler, scope: Compiler | Solved) -> Iterator[Line]:
    """Say why a component has no cell with the labels `at`, and what it counts as there."""
    if at:
        yield "At", ", ".join(f"{dim}={label_text(label)}" for dim, label in _decode_index(at, compiler).items())
    if component.section == "constraints":
        yield "No row", why_no_row(component, at, compiler)
        return
    if not component.is_input or component.is_derived:
        yield "Absent", why_absent(component, at, compiler, scope) or "it has no value here"
    if component.is_input:
        yield "Value", _describe_input_default(component, compiler)
    elif format_value(component.default) != "missing":
        yield "Counts as", format_value(component.default)


def _find_domain(component: Component, compiler: Compiler, scope: Compiler | Solved) -> Domain:
    """Return the cells at which an input has a value, a constraint has a row, or anything else exists."""
    if component.is_input:
        table = compiler.input_table(component)
        return table.filter(present(table.values)).domain
    if component.section == "constraints":
        return compiler.rows(component).domain
    return scope.domain(component)


def _describe_at_index(component: Component, index: Mapping[str, Any], context: ExplainContext) -> Iterator[Line]:
    """Describe a component at the first cell that has the labels in `index`, or say why there is no such cell."""
    compiler = context.compiler
    scope: Compiler | Solved = compiler
    if component.section == "postprocessed" and context.solved is not None:
        scope = context.solved
    domain = _find_domain(component, compiler, scope)
    dims = tuple(dict.fromkeys((*(component.dims or ()), *domain.dims)))
    yield from _write_heading(component, dims)
    at = _encode_index(component, dims, index, compiler)
    if dims:
        title = "Has values" if component.is_input else "Exists"
        extent = f"at {counted(domain.count, 'index', 'indices')}" if domain.count else "nowhere"
        yield title, extent

    positions = _find_matching_positions(domain, at)
    if not len(positions):
        yield from _describe_absence(component, at, compiler, scope)
        return
    first = int(positions[0])
    if domain.dims:
        labels = index_text(pick_cells(domain, first), compiler.labels)
        if len(positions) > 1:
            labels += f"  (the first of {len(positions):,}; give more labels for another)"
        yield "At", labels
    yield from describe_cell(component, domain, first, context, scope)


def _quote_math(component: Component) -> Iterator[Line]:
    """Quote all of a component's equations and expressions."""
    for equation in component.equations:
        yield "Equation", quote_with_place(equation.expression)
        if equation.where is not ALWAYS:
            yield "", f"where {one_line(equation.where)}"
    for key, title in EXPRESSION_TITLES.items():
        for text in component.texts(key):
            yield title, quote_with_place(text)


def _describe_definition(component: Component, index: Mapping[str, Any], context: ExplainContext) -> Iterator[Line]:
    """Describe a component that has no cells to look at, mainly by how it is written."""
    compiler = context.compiler
    dims = component.dims or ()
    yield from _write_heading(component, dims)
    at = _encode_index(component, dims, index, compiler)
    if not component.active:
        yield "Absent", "it is switched off with `active: false`"
        return
    yield from _quote_math(component)
    match component.section:
        case "dimensions":
            labels = compiler.labels[component.name]
            yield "Labels", fitted(list(map(label_text, labels[:100])) or ["none"], total=len(labels))
        case "piecewise_constraints":
            parts = [name for name in compiler.math.components if name.startswith(f"{component.name}__")]
            yield "Written as", fitted(parts)
        case "postprocessed":
            yield from describe_result(component, _decode_index(at, compiler), context)
        case "checks" if not component.checks_solution:
            yield "Fires", ("yes" if domain_of(component, compiler).count else "no")


def _has_cells(component: Component, context: ExplainContext) -> bool:
    """Return whether a component has numbers of its own to look at. A postprocessed result needs the solve for that."""
    if not component.active:
        return False
    if component.section == "postprocessed" and context.solved is None:
        return False
    return component.is_input or component.section in ("variables", "constraints") or bool(component.equations)


def _format_line(title: str, text: str) -> str:
    """Return a line whose text starts in the same column as that of the others."""
    lead_in = f"{title}:" if title else ""
    return f"{lead_in:<13} {text}"


def _explain_in_context(name: str, index: Mapping[str, Any], context: ExplainContext) -> Prose:
    component = _find_component(str(name), context.compiler)
    with suppress_build_warnings():
        if _has_cells(component, context):
            lines = list(_describe_at_index(component, index, context))
        else:
            lines = list(_describe_definition(component, index, context))
    if component.section != "dimensions":
        readers = readers_of(component.name, context.compiler.math)
        if readers:
            lines.append(("Used in", fitted(readers)))
    return Prose("\n".join(_format_line(title, text) for title, text in lines))


def explain(name: str, index: Mapping[str, Any], contexts: list[ExplainContext]) -> Prose:
    """Explain a component in the first of `contexts` that has the labels in `index`."""
    for context in contexts[:-1]:
        with suppress(ModelError):
            return _explain_in_context(name, index, context)
    return _explain_in_context(name, index, contexts[-1])
