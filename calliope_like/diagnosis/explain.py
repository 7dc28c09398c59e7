"""Explains one component, at one index: where it comes from, whether and how it applies, and its numbers."""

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
from calliope_like.compiler.lowering import Scope
from calliope_like.compiler.solved import SHADOW_PRICE
from calliope_like.diagnosis.absence import Codes, why_absent, why_no_row
from calliope_like.diagnosis.context import ExplainContext
from calliope_like.diagnosis.sources import Reading, inputs_behind, inputs_of_bounds, variants_at
from calliope_like.diagnosis.wording import (
    SYMBOLS,
    Index,
    Prose,
    cells_of,
    column_at,
    counted,
    fitted,
    index_at,
    number,
    one_line,
    quietly,
    quoted,
    term_texts,
    terms_of,
    value_at,
)
from calliope_like.errors import ModelError, nearest
from calliope_like.language.expansion import Variant
from calliope_like.language.math import ALWAYS, Component, Text, text_at
from calliope_like.language.references import readers_of
from calliope_like.tables import Array, Domain
from calliope_like.tables.cells import spread
from calliope_like.tables.table import present

Line = tuple[str, str]  # a title, which may be empty, and its text
MOST_TERMS, MOST_INPUTS = 25, 15
KINDS = {"global_expressions": "expression", "postprocessed": "postprocessed result", "report": "report entry"}


def _component(name: str, compiler: Compiler) -> Component:
    math = compiler.math
    known = {**math.report, **math.functions, **math.checks, **math.inactive, **math.components}
    if found := known.get(name) or known.get(name.removeprefix(SHADOW_PRICE)):
        return found
    if found := next((item for item in (*known.values(), *math.checks.values()) if item.path == name), None):
        return found
    if name in compiler.inputs.tables:
        raise ModelError(f"`{name}` is in the data, but the math does not declare it.{nearest(name, known)}")
    raise ModelError(f"The math has no component `{name}`.{nearest(name, known)}")


def _codes(component: Component, dims: tuple[str, ...], index: Mapping[str, Any], compiler: Compiler) -> Codes:
    codes = {}
    for dim, label in index.items():
        if dim not in dims:
            raise ModelError(f"`{component.name}` is over [{', '.join(dims)}], not `{dim}`.{nearest(dim, dims)}")
        labels = compiler.labels[dim]
        codes[dim] = int(numbers(codes_in(labels, plans.constant(str(label))), Domain.unit(), compiler.axes)[0, 0])
        if codes[dim] < 0:
            known = list(map(label_text, labels[:10_000]))
            hint = nearest(label, known) or f" Its labels: {fitted(known or ['none'], width=80, total=len(labels))}."
            raise ModelError(f"`{label}` is not a label of {dim}.{hint}")
    return codes


def _matching(domain: Domain, at: Codes) -> Array:
    """Return the positions of the cells that have the labels `at`."""
    mask = np.ones((1, 1), bool)
    for dim in at.keys() & domain.columns.keys():
        mask = mask & (domain.columns[dim] == at[dim])
    return np.flatnonzero(spread(mask, domain.shape)) if domain.count else np.zeros(0, int)


def _heading(component: Component, dims: tuple[str, ...]) -> Iterator[Line]:
    kind = KINDS.get(component.section, component.section.removesuffix("s").replace("_", " "))
    kind = "integer variable" if component.is_integer else kind
    yield (
        "Component",
        f"{component.name}, {'an' if kind[0] in 'aeiou' else 'a'} {kind}" + f" over [{', '.join(dims)}]" * bool(dims),
    )
    for key in ("description", "message", "unit"):
        if component.raw.get(key):
            yield key.capitalize(), one_line(str(component.raw[key]))
    for position, place in enumerate(component.places):
        yield "Changed in" if position else "Defined in", str(place)
    if component.where is not ALWAYS:
        yield "Where", quoted(component.where)


def _branch(component: Component, variant: Variant) -> Iterator[Line]:
    options = {**component.sub_expressions, **component.slices}
    chosen = [("Equation", component.equations, variant.number)]
    for title, entries, choice in (*chosen, *((f"${name}", options[name], n) for name, n in variant.choices.items())):
        entry = entries[choice - 1]
        yield title, quoted(entry.expression)
        if entry.where is not ALWAYS:
            yield "", f"entry {choice} of {len(entries)}, which applies where {one_line(entry.where)}"


def _inputs(readings: list[Reading], compiler: Compiler, index: Index) -> Iterator[Line]:
    for position, reading in enumerate(readings[:MOST_INPUTS]):
        yield "" if position else "Inputs", reading.text(compiler, index)
    if rest := [reading.name for reading in readings[MOST_INPUTS:]]:
        yield "", f"and {fitted(rest)}"


def _terms(title: str, columns: Array, coefficients: Array, last: str, subject: ExplainContext) -> Iterator[Line]:
    """One term a line, each with its variable's value if that is known."""
    variables, labels = subject.variables, subject.compiler.labels
    texts = term_texts(columns[:MOST_TERMS], coefficients[:MOST_TERMS], variables, labels, {})
    lines = []
    for text, column in zip(texts, columns, strict=False):
        name, position = column_at(variables, column)
        value = subject.result(name, index_at(variables[name].domain, labels, position))
        lines.append(text if value is None else f"{text:<{max(map(len, texts))}}   at {number(value)}")
    if len(columns) > MOST_TERMS:
        lines.append(f"and {counted(len(columns) - MOST_TERMS, 'more term')}")
    for position, line in enumerate([*lines, *filter(None, [last])]):
        yield "" if position else title, line


def _constraint(component: Component, cell: Domain, position: int, subject: ExplainContext) -> Iterator[Line]:
    compiler = subject.compiler
    rows, index = compiler.rows(component), index_at(cell, compiler.labels)
    columns, coefficients = terms_of(rows, position)
    sense, limit = (value_at(array, rows.domain, position) for array in (rows.sense, rows.limit))
    ending = f"{SYMBOLS[sense]} {number(limit)}"
    yield from _terms(
        "Row", columns, coefficients, ending if len(columns) else f"0 {ending}, which cannot hold", subject
    )
    yield from _inputs(inputs_behind(component, cell, compiler), compiler, index)
    if (left := subject.total(columns, coefficients)) is not None:
        room = (left - limit) * sense if sense else -abs(left - limit)
        state = f"leaves {number(room)} to spare" if room > 0 else f"breaks the row by {number(-room)}"
        tight = abs(room) <= 1e-6 * max(1.0, abs(limit))
        yield "Value", f"{number(0.0 if tight and not limit else left)}, which {'is at the limit' if tight else state}"
        if (dual := subject.dual(component, cell)) is not None:
            yield "Dual", f"{number(dual)}, the change of the objective for each unit added to the right side"
        elif subject.solved is None:
            yield "Dual", "not kept with these results; list the constraint under `config.solve.shadow_prices`"
        else:
            yield "Dual", "the solve gave none"


def _variable(component: Component, cell: Domain, position: int, subject: ExplainContext) -> Iterator[Line]:
    compiler, block = subject.compiler, subject.variables[component.name]
    own = compiler.columns(component)
    for title, side, bounds, written in (
        ("At least", "min", block.lower, own.lower),
        ("At most", "max", block.upper, own.upper),
    ):
        bound, text = value_at(bounds, block.domain, position), text_at(component.raw, "bounds", side, default=Text(""))
        if bound != value_at(written, block.domain, position):
            yield title, f"{number(bound)}, as set through `Model.backend`"
        else:
            yield (
                title,
                number(bound) + f", from {quoted(text)}" * any(map(str.isalpha, text.source.replace("inf", ""))),
            )
    yield from _inputs(
        inputs_of_bounds(component, ["min", "max"], cell, compiler), compiler, index_at(cell, compiler.labels)
    )


def _expression(component: Component, cell: Domain, subject: ExplainContext) -> Iterator[Line]:
    compiler = subject.compiler
    value, index = compiler.expression(component).at(np.nan, cell), index_at(cell, compiler.labels)
    matrix, constant = value.matrix(cell.shape), float(value.constant[0, 0])
    last = f"{'-' if constant < 0 else '+'} {number(abs(constant))}" if constant else ""
    yield from _terms("Written out", matrix.indices, matrix.data, last if matrix.nnz else number(constant), subject)
    yield from _inputs(inputs_behind(component, cell, compiler), compiler, index)


def _input(component: Component, cell: Domain, compiler: Compiler) -> Iterator[Line]:
    value = numbers(compiler.symbol(component).value, cell, compiler.axes)[0, 0]
    given = compiler.inputs.tables.get(component.name)
    if given is not None and (rows := given.rows().domain).count and rows.contains(cell.columns).all():
        yield "Value", f"{number(value)}, as given"
        return
    for variant, _ in variants_at(component, cell, compiler) if component.equations else ():
        yield from _branch(component, variant)
        yield from _inputs(inputs_behind(component, cell, compiler), compiler, index_at(cell, compiler.labels))
    yield "Value", f"{number(value)}, as derived"


def _absent(component: Component, at: Codes, subject: ExplainContext, scope: Scope) -> Iterator[Line]:
    compiler = subject.compiler
    if component.section == "constraints":
        yield "No row", why_no_row(component, at, compiler)
        return
    if not component.is_input or component.is_derived:
        yield "Absent", why_absent(component, at, compiler, scope) or "it has no value here"
    given = compiler.inputs.tables.get(component.name) if component.is_input else None
    stated = given is not None and given.default is not None
    default = number(given.default if given is not None and stated else component.default)
    if component.is_input:
        whose = "the data file's default" if stated else "its default"
        yield (
            "Value",
            "not given, and it has no default" if default == "missing" else f"not given, so {whose}: {default}",
        )
    elif default != "missing":
        yield "Counts as", default


def _body(component: Component, index: Mapping[str, Any], subject: ExplainContext) -> Iterator[Line]:
    compiler, section = subject.compiler, component.section
    scope: Scope = compiler
    if component.is_input:
        table = compiler.input_table(component)
        domain = table.filter(present(table.values)).domain
    elif section == "constraints":
        domain = compiler.rows(component).domain
    elif section != "postprocessed":
        domain = compiler.domain(component)
    elif subject.solved is not None:
        scope, domain = subject.solved, subject.solved.domain(component)
    else:
        yield from _written(component, index, subject)
        return
    dims = tuple(dict.fromkeys((*(component.dims or ()), *domain.dims)))
    yield from _heading(component, dims)
    at = _codes(component, dims, index, compiler)
    if dims:
        yield (
            "Has values" if component.is_input else "Exists",
            f"at {counted(domain.count, 'index', 'indices')}" if domain.count else "nowhere",
        )
    if not len(positions := _matching(domain, at)):
        if at:
            yield "At", ", ".join(f"{dim}={label_text(compiler.labels[dim][code])}" for dim, code in at.items())
        yield from _absent(component, at, subject, scope)
        return
    position = int(positions[0])
    cell = domain.pick(cells_of(domain, position))
    if cell.dims:
        others = f"  (the first of {len(positions):,}; give more labels for another)" * (len(positions) > 1)
        yield "At", index_text(cell, compiler.labels) + others
    if component.is_input:
        yield from _input(component, cell, compiler)
        return
    extents = subject.solved if section == "postprocessed" and subject.solved else compiler
    for variant, _ in variants_at(component, cell, extents) if component.equations else ():
        yield from _branch(component, variant)
    if section == "constraints":
        yield from _constraint(component, cell, position, subject)
    elif section == "variables":
        yield from _variable(component, cell, position, subject)
    elif section != "postprocessed":
        yield from _expression(component, cell, subject)
    if section != "constraints":
        yield from _value(component, index_at(cell, compiler.labels), subject)
    if section == "variables" and subject.solved is not None and (dual := subject.dual(component, cell)) is not None:
        yield "Reduced cost", number(dual)


def _value(component: Component, index: Index, subject: ExplainContext) -> Iterator[Line]:
    if (value := subject.result(component.name, index)) is not None:
        yield "Value", number(value)
    elif component.name in subject.results.tables:
        lacking = [dim for dim in subject.results.dims_of(component.name) if dim not in index]
        yield (
            "Value",
            f"one for each label of {', '.join(lacking)}; see the results" if lacking else "none in the results",
        )


def _written(component: Component, index: Mapping[str, Any], subject: ExplainContext) -> Iterator[Line]:
    """Describe what has no numbers of its own before a solve, or none at all."""
    compiler, dims = subject.compiler, component.dims or ()
    yield from _heading(component, dims)
    at = _codes(component, dims, index, compiler)
    if not component.active:
        yield "Absent", "it is switched off with `active: false`"
        return
    for equation in component.equations:
        yield "Equation", quoted(equation.expression)
        if equation.where is not ALWAYS:
            yield "", f"where {one_line(equation.where)}"
    for key in ("expression", "result", "x_expression", "y_expression"):
        if key in component.raw:
            yield key.capitalize().replace("_", " "), quoted(text_at(component.raw, key))
    if component.section == "dimensions":
        labels = compiler.labels[component.name]
        yield "Labels", fitted(list(map(label_text, labels[:100])) or ["none"], total=len(labels))
    elif component.section == "piecewise_constraints":
        yield (
            "Written as",
            fitted([name for name in compiler.math.components if name.startswith(f"{component.name}__")]),
        )
    elif component.section == "postprocessed":
        yield from _value(component, {dim: compiler.labels[dim][code] for dim, code in at.items()}, subject)
    elif component.section == "checks" and component.raw.get("when") != "solved":
        yield "Fires", "yes" if domain_of(component, compiler).count else "no"


def explain(name: str, index: Mapping[str, Any], subjects: list[ExplainContext]) -> Prose:
    """Explain a component in the first of `subjects` that has these labels."""
    for subject in subjects[:-1]:
        with suppress(ModelError):
            return _explained(name, index, subject)
    return _explained(name, index, subjects[-1])


def _explained(name: str, index: Mapping[str, Any], subject: ExplainContext) -> Prose:
    compiler = subject.compiler
    component = _component(str(name), compiler)
    has_cells = component.is_input or component.section in ("variables", "constraints") or component.equations
    with quietly():
        lines = list((_body if component.active and has_cells else _written)(component, index, subject))
    if component.section != "dimensions" and (readers := readers_of(component.name, compiler.math)):
        lines.append(("Used in", fitted(readers)))
    return Prose("\n".join(f"{title + ':' if title else '':<13} {text}" for title, text in lines))
