"""The part of an explanation that is about one cell at which a component exists: its equation, terms and values."""

from collections.abc import Iterable, Iterator

import numpy as np

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.evaluate import numbers
from calliope_like.compiler.problem import EQUAL
from calliope_like.compiler.solved import Solved
from calliope_like.diagnosis.context import ExplainContext
from calliope_like.diagnosis.sources import InputValues, find_variants, trace_bound_inputs, trace_equation_inputs
from calliope_like.diagnosis.wording import (
    SYMBOLS,
    Index,
    counted,
    fitted,
    format_terms,
    format_value,
    identify_column,
    one_line,
    pick_cells,
    quote_with_place,
    read_index,
    read_terms,
    read_value,
)
from calliope_like.language.expansion import Variant
from calliope_like.language.math import ALWAYS, Component, Equation, Text
from calliope_like.tables import Array, Domain

Line = tuple[str, str]  # a title, which may be empty, and its text
MAX_TERMS = 25
MAX_INPUTS = 15
AT_LIMIT_TOLERANCE = 1e-6  # relative to the limit, if that is larger than 1


def _put_under_title(title: str, texts: Iterable[str]) -> Iterator[Line]:
    """Yield a line for each text, of which only the first has the title."""
    for number, text in enumerate(texts):
        yield (title if number == 0 else ""), text


def _describe_choice(title: str, entries: tuple[Equation, ...], number: int) -> Iterator[Line]:
    """Quote the entry with this number, counted from 1, and its condition if it has one."""
    entry = entries[number - 1]
    yield title, quote_with_place(entry.expression)
    if entry.where is not ALWAYS:
        yield "", f"entry {number} of {len(entries)}, which applies where {one_line(entry.where)}"


def _describe_variant(component: Component, variant: Variant) -> Iterator[Line]:
    """Quote the equation of a variant, and the entry that it takes for each `$name`."""
    yield from _describe_choice("Equation", component.equations, variant.number)
    for name, number in variant.choices.items():
        yield from _describe_choice(f"${name}", component.options[name], number)


def _list_inputs(inputs: list[InputValues], cell: Domain, compiler: Compiler) -> Iterator[Line]:
    """Give the values of the first `MAX_INPUTS` inputs, and the names of the rest."""
    index = read_index(cell, compiler.labels)
    texts = [item.describe(compiler, index) for item in inputs[:MAX_INPUTS]]
    if len(inputs) > MAX_INPUTS:
        texts.append(f"and {fitted([item.name for item in inputs[MAX_INPUTS:]])}")
    yield from _put_under_title("Inputs", texts)


def _list_equation_inputs(component: Component, cell: Domain, compiler: Compiler) -> Iterator[Line]:
    yield from _list_inputs(trace_equation_inputs(component, cell, compiler), cell, compiler)


def _format_terms_with_values(columns: Array, coefficients: Array, context: ExplainContext) -> list[str]:
    """Return a text for each of the first `MAX_TERMS` terms, with its variable's value if that is known."""
    variables = context.variables
    labels = context.compiler.labels
    terms = format_terms(columns[:MAX_TERMS], coefficients[:MAX_TERMS], variables, labels, beside={})
    width = max(map(len, terms), default=0)
    texts = []
    for term, column in zip(terms, columns[:MAX_TERMS], strict=True):
        name, index = identify_column(variables, labels, column)
        value = context.look_up_result(name, index)
        texts.append(term if value is None else f"{term:<{width}}   at {format_value(value)}")
    if len(columns) > MAX_TERMS:
        texts.append(f"and {counted(len(columns) - MAX_TERMS, 'more term')}")
    return texts


def _compare_with_limit(left_side: float, sense: int, limit: float) -> str:
    """Give the value of a row's left side, and say whether it is at the limit, within it or beyond it."""
    # The other senses are -1 for `<=` and 1 for `>=`, so the slack is positive where the row holds.
    slack = -abs(left_side - limit) if sense == EQUAL else (left_side - limit) * sense
    if abs(slack) <= AT_LIMIT_TOLERANCE * max(1.0, abs(limit)):
        shown = 0.0 if limit == 0 else left_side  # 0 reads better than a rounding error
        return f"{format_value(shown)}, which is at the limit"
    if slack > 0:
        return f"{format_value(left_side)}, which leaves {format_value(slack)} to spare"
    return f"{format_value(left_side)}, which breaks the row by {format_value(-slack)}"


def _describe_dual(constraint: Component, cell: Domain, context: ExplainContext) -> str:
    """Give the dual of a row, or say why there is none."""
    dual = context.look_up_dual(constraint, cell)
    if dual is not None:
        return f"{format_value(dual)}, the change of the objective for each unit added to the right side"
    if context.solved is None:
        return "not kept with these results; list the constraint under `config.solve.shadow_prices`"
    return "the solve gave none"


def _describe_row(constraint: Component, cell: Domain, position: int, context: ExplainContext) -> Iterator[Line]:
    """Write a row out with its inputs and, after a solve, its value and dual."""
    rows = context.compiler.rows(constraint)
    columns, coefficients = read_terms(rows, position)
    sense = read_value(rows.sense, rows.domain, position)
    limit = read_value(rows.limit, rows.domain, position)
    comparison = f"{SYMBOLS[sense]} {format_value(limit)}"
    if len(columns):
        yield from _put_under_title("Row", [*_format_terms_with_values(columns, coefficients, context), comparison])
    else:
        yield "Row", f"0 {comparison}, which cannot hold"
    yield from _list_equation_inputs(constraint, cell, context.compiler)
    left_side = context.evaluate_terms(columns, coefficients)
    if left_side is not None:
        yield "Value", _compare_with_limit(left_side, sense, limit)
        yield "Dual", _describe_dual(constraint, cell, context)


def _describe_bound(value: float, value_in_math: float, written: Text | None) -> str:
    """Give a bound's value and, unless it is written as a plain number, where it comes from."""
    if value != value_in_math:
        return f"{format_value(value)}, as set through `Model.backend`"
    if written is not None and any(character.isalpha() for character in written.source.replace("inf", "")):
        return f"{format_value(value)}, from {quote_with_place(written)}"
    return format_value(value)


def _describe_variable(variable: Component, cell: Domain, position: int, context: ExplainContext) -> Iterator[Line]:
    """Give a variable's bounds with their inputs and, after a solve, its value and reduced cost."""
    compiler = context.compiler
    block = context.variables[variable.name]
    in_math = compiler.columns(variable)
    for title, side, bounds, bounds_in_math in (
        ("At least", "min", block.lower, in_math.lower),
        ("At most", "max", block.upper, in_math.upper),
    ):
        value = read_value(bounds, block.domain, position)
        value_in_math = read_value(bounds_in_math, block.domain, position)
        yield title, _describe_bound(value, value_in_math, variable.bound(side))
    yield from _list_inputs(trace_bound_inputs(variable, ["min", "max"], cell, compiler), cell, compiler)
    yield from describe_result(variable, read_index(cell, compiler.labels), context)
    if context.solved is not None:
        reduced_cost = context.look_up_dual(variable, cell)
        if reduced_cost is not None:
            yield "Reduced cost", format_value(reduced_cost)


def _describe_expression(component: Component, cell: Domain, context: ExplainContext) -> Iterator[Line]:
    """Write a global expression or an objective out, with its inputs and, after a solve, its value."""
    compiler = context.compiler
    value = compiler.expression(component).at(np.nan, cell)
    matrix = value.matrix(cell.shape)
    constant = float(value.constant[0, 0])
    texts = _format_terms_with_values(matrix.indices, matrix.data, context)
    if not matrix.nnz:
        texts.append(format_value(constant))
    elif constant:
        sign = "-" if constant < 0 else "+"
        texts.append(f"{sign} {format_value(abs(constant))}")
    yield from _put_under_title("Written out", texts)
    yield from _list_equation_inputs(component, cell, compiler)
    yield from describe_result(component, read_index(cell, compiler.labels), context)


def _is_given_at(component: Component, cell: Domain, compiler: Compiler) -> bool:
    """Return whether the data has an input's value at `cell`."""
    table = compiler.inputs.tables.get(component.name)
    if table is None:
        return False
    given_cells = table.rows().domain
    return bool(given_cells.count and given_cells.contains(cell.columns).all())


def _describe_input(component: Component, cell: Domain, compiler: Compiler) -> Iterator[Line]:
    """Give an input's value and, if it is derived, the equation and the inputs behind it."""
    value = numbers(compiler.symbol(component).value, cell, compiler.axes)[0, 0]
    if _is_given_at(component, cell, compiler):
        yield "Value", f"{format_value(value)}, as given"
        return
    if component.equations:
        for variant, _ in find_variants(component, cell, compiler):
            yield from _describe_variant(component, variant)
            yield from _list_equation_inputs(component, cell, compiler)
    yield "Value", f"{format_value(value)}, as derived"


def describe_result(component: Component, index: Index, context: ExplainContext) -> Iterator[Line]:
    """Give a component's result at `index`, or say why there is no single one. Without such results, say nothing."""
    value = context.look_up_result(component.name, index)
    if value is not None:
        yield "Value", format_value(value)
    elif component.name in context.results.tables:
        missing_dims = [dim for dim in context.results.dims_of(component.name) if dim not in index]
        if missing_dims:
            yield "Value", f"one for each label of {', '.join(missing_dims)}; see the results"
        else:
            yield "Value", "none in the results"


def describe_cell(
    component: Component, domain: Domain, position: int, context: ExplainContext, scope: Compiler | Solved
) -> Iterator[Line]:
    """Describe a component at one position of its domain. `scope` is where its conditions are evaluated."""
    cell = pick_cells(domain, position)
    if component.is_input:
        yield from _describe_input(component, cell, context.compiler)
        return
    if component.equations:
        for variant, _ in find_variants(component, cell, scope):
            yield from _describe_variant(component, variant)
    match component.section:
        case "constraints":
            yield from _describe_row(component, cell, position, context)
        case "variables":
            yield from _describe_variable(component, cell, position, context)
        case "postprocessed":
            yield from describe_result(component, read_index(cell, context.compiler.labels), context)
        case _:
            yield from _describe_expression(component, cell, context)
