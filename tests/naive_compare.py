"""Compiles a generated model, and holds each of its components against the naive evaluation."""

import warnings
from contextlib import ExitStack
from unittest import mock

import numpy as np
import pandas as pd
import pytest
import toy
import yaml
from naive import Naive, at_solution, made_up
from naive_models import SECTIONS
from naive_values import Fault, parts

from calliope_like.compiler import evaluate
from calliope_like.compiler.checks import finding
from calliope_like.compiler.faults import label_text
from calliope_like.compiler.problem import SENSES, Solution
from calliope_like.compiler.solved import Solved
from calliope_like.errors import ModelError, ModelWarning
from calliope_like.tables import keys

# Low enough for a tiny model to take the ways that are meant for a large one.
THRESHOLDS = (
    (evaluate, "WORTH_DEDUPLICATING", 1),
    (keys, "LARGEST_KEY", 8),
    (keys, "SMALL_SPAN", 1),
    (keys, "MANY_QUERIES", 1),
)


def text_of(math):
    return yaml.dump(math, Dumper=yaml.CSafeDumper, width=1000, default_flow_style=None, sort_keys=False)


def indices(domain, dims, labels):
    """The index of each cell, in the order of the cells, with times written as the generator writes them."""
    assert set(domain.dims) == set(dims) or not domain.count
    columns = [labels[dim].take(domain.codes(dim)) for dim in dims if domain.count]
    columns = [
        column.strftime("%Y-%m-%d %H:%M") if isinstance(column, pd.DatetimeIndex) else column for column in columns
    ]
    found = list(zip(*(column.tolist() for column in columns), strict=True)) if dims else [()] * domain.count
    assert len(set(found)) == len(found), "an index is there twice"
    return found


def values_of(table, dims, labels):
    table = table.rows()
    return dict(zip(indices(table.domain, dims, labels), table.flat_values().tolist(), strict=True))


def same(name, found, expected):
    for index in {*found, *expected}:
        ours, naive = found.get(index, "nothing"), expected.get(index, "nothing")
        assert ours == naive or (naive != "nothing" and ours == pytest.approx(naive, rel=1e-7, abs=1e-9)), (
            f"{name}{list(index)}: the compiler gives {ours}, and the naive evaluator {naive}"
        )


def normal(terms, sense, limit):
    """One spelling of a row, whichever side its terms were moved to."""
    terms = {column: value for column, value in terms.items() if abs(value) > 1e-12}
    if not terms:
        return {"holds": 0}
    sign = np.sign(terms[min(terms)])
    return {column: sign * value for column, value in terms.items()} | {"sense": sign * sense, "limit": sign * limit}


def columns_of(problem, math):
    """The variable and index of each column."""
    return [
        (name, index)
        for name, block in problem.variables.items()
        for index in indices(block.domain, math["variables"][name].get("foreach", []), problem.labels)
    ]


def check_problem(problem, math, naive):
    columns = columns_of(problem, math)
    for name in math["variables"]:
        found = {}
        if block := problem.variables.get(name):
            bounds = (np.broadcast_to(side, block.domain.shape).ravel().tolist() for side in (block.lower, block.upper))
            found = {index: tuple(pair) for (_, index), *pair in zip(columns[block.span], *bounds, strict=True)}
        same(name, found, naive.table(name))
    for name, component in math["constraints"].items():
        found = {}
        if block := problem.constraints.get(name):
            sides = (np.broadcast_to(side, block.domain.shape).ravel() for side in (block.sense, block.limit))
            rows = indices(block.domain, component["foreach"], problem.labels)
            assert block.matrix.data.all(), "a stored zero"
            terms = [{} for _ in rows]
            matrix = block.matrix.tocoo()
            for row, column, value in zip(matrix.row, matrix.col, matrix.data.tolist(), strict=True):
                assert columns[column] not in terms[row], "an entry is there twice"
                terms[row][columns[column]] = value
            found = {index: normal(*row) for index, *row in zip(rows, terms, *sides, strict=True)}
        rows = naive.table(name).items()
        same(name, found, {index: normal(terms, SENSES[sign], limit) for index, (terms, sign, limit) in rows})
    objective, (terms, constant) = problem.objective, parts(naive.table("goal")[()])
    found = {columns[column]: value for column, value in zip(objective.columns, objective.coefficients, strict=True)}
    found = {column: value for column, value in found.items() if abs(value) > 1e-12}
    same(
        "goal",
        found | {(): objective.constant},
        {column: value for column, value in terms.items() if value} | {(): constant},
    )


def solved_with_made_up_values(compiled, problem, math):
    columns = columns_of(problem, math)
    rows = [
        (name, index)
        for name, block in problem.constraints.items()
        for index in indices(block.domain, math["constraints"][name]["foreach"], problem.labels)
    ]
    values = np.array([made_up(*column) for column in columns])
    row_duals, column_duals = (np.array([made_up("dual", *item) for item in items]) for items in (rows, columns))
    return Solved(compiled, problem, Solution("optimal", 0.0, values, row_duals, column_duals))


def compile_model(math, data):
    """Return the compiler, and its checks by name. They are taken out of it, so that none stops the build."""
    compiled = toy.compiler(text_of(math), **data)
    checks = dict(compiled.math.checks)
    compiled.math.checks.clear()
    return compiled, checks


def message_of(check, compiled):
    return compiled.facet(check, "finding", lambda: finding(check, compiled))


def check_finding(name, message, dims, expected):
    """A check lists each index at which its condition holds, with the value that it shows there."""
    lines = message.splitlines()[1:] if message else []
    found = {
        line.strip().rpartition(": ")[0]: float(line.rpartition(" = ")[2].replace("True", "1").replace("False", "0"))
        for line in lines
    }
    texts = {
        index: ", ".join(f"{dim}={label_text(label)}" for dim, label in zip(dims, index, strict=True))
        for index in expected
    }
    known = {(text,): value for text, value in found.items() if value == value}
    assert set(found) == set(texts.values()), (
        f"{name}: it fires at {sorted(found)}, and naively at {sorted(texts.values())}"
    )
    same(name, known, {(texts[index],): value for index, value in expected.items() if value == value})


def check_model(math, data, before, after):
    compiled, checks = compile_model(math, data)
    for name, component in checks.items():
        check_finding(name, message_of(component, compiled), component.dims, before.table(name))
    for name, component in (math["sets"] | math["parameters"]).items():
        if component.keys() & {"where", "equations"}:
            table = compiled.input_table(compiled.math.components[name])
            found = values_of(table, component["dims"], compiled.labels)
            same(name, {index: value for index, value in found.items() if value is not False}, before.table(name))
    problem = compiled.problem()
    solved = solved_with_made_up_values(compiled, problem, math)
    check_problem(problem, math, before)
    for name, component in (math["global_expressions"] | math["postprocessed"]).items():
        found = values_of(solved.table(compiled.math.components[name]), component["foreach"], compiled.labels)
        if name in math["postprocessed"]:
            same(name, found, after.table(name))
        else:
            expected = {index: at_solution(value) for index, value in before.table(name).items()}
            same(name, found, {index: value for index, value in expected.items() if value == value})


def check_fault(math, data, name, cause):
    try:
        compiled, checks = compile_model(math, data)
        component = checks.get(name) or compiled.math.components[name]
        if name in checks:
            message_of(component, compiled)
        if component.is_input:
            compiled.input_table(component)
        problem = compiled.problem()
        if component.section in ("global_expressions", "postprocessed"):
            solved_with_made_up_values(compiled, problem, math).table(component)
    except ModelError as error:
        assert f".{name}:" in str(error), f"{name}: {cause}, but the message is: {error}"
    else:
        raise AssertionError(f"{name}: {cause}, but the compiler takes it")


def check(math, data, lowered=()):
    """`lowered` tells for each of `THRESHOLDS` whether to lower it."""
    before = Naive(math, data)
    after = Naive(math, data, before)
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="error"))
        warnings.simplefilter("ignore", ModelWarning)
        for threshold, lower in zip(THRESHOLDS, lowered, strict=False):
            if lower:
                stack.enter_context(mock.patch.object(*threshold))
        for section in SECTIONS:
            for name in math[section]:
                try:
                    after.table(name)
                except Fault as fault:
                    return check_fault(math, data, name, fault)
        return check_model(math, data, before, after)
