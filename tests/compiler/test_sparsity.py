"""Work follows the data that is there. A dense step in any of these would be refused for lack of memory."""

import numpy as np
import pytest
import toy

from calliope_like.backend.solver import Solver
from calliope_like.errors import ModelError
from calliope_like.tables import Table, TableSet, memory

NETWORK = """
dimensions: {node: {}, link: {}, hour: {dtype: integer, ordered: true}}
parameters: {incidence: {default: 0}, need: {default: 0}, price: {default: 1}, limit: {default: 9}}
variables:
  flow: {foreach: [link, hour], bounds: {min: 0, max: limit}, default: 0}
constraints:
  balance:
    foreach: [node, hour]
    equations: [{expression: "sum(incidence * flow, over=link) >= need"}]
  ramp:
    foreach: [link, hour]
    equations: [{expression: "flow - roll(flow, hour=1) <= 1"}]
objectives:
  spend: {sense: minimise, equations: [{expression: "sum(price * flow, over=[link, hour])"}]}
"""


def ring(size, hours):
    incidence = {(f"n{(i + step) % size}", f"l{i}"): sign for i in range(size) for step, sign in ((0, -1), (1, 1))}
    return toy.compiler(NETWORK, incidence=("node link", incidence), price=("hour", dict.fromkeys(range(hours), 2)))


@pytest.fixture
def little_memory(monkeypatch):
    monkeypatch.setattr(memory, "machine_memory", lambda: 2**23)


def test_a_sum_against_a_sparse_map_follows_its_rows_and_keeps_time_implicit(little_memory):
    balance = ring(3000, 24).problem().constraints["balance"]
    assert balance.matrix.nnz == 2 * 3000 * 24
    assert (balance.domain.tail, balance.domain.shape) == ("hour", (3000, 24))


def test_ten_dimensions_cost_their_rows_alone(little_memory):
    dims = list("abcdefghij")
    math = f"""
    dimensions: {{{", ".join(f"{dim}: {{}}" for dim in dims)}}}
    parameters: {{ratio: {{default: 0}}}}
    variables:
      x: {{foreach: [a, b, c, d, e], where: ratio, default: 0}}
    constraints:
      balance:
        foreach: [f, g, h, i, j]
        where: ratio
        equations: [{{expression: "sum(ratio * x, over=[a, b, c, d, e]) >= 1"}}]
    objectives:
      least: {{sense: minimise, equations: [{{expression: "sum(x, over=[a, b, c, d, e])"}}]}}
    """
    solution, _ = toy.solve(math, ratio=(" ".join(dims), {(f"label{n}",) * 10: 4 for n in range(500)}))
    assert solution.objective == 500 / 4


def test_a_component_too_large_for_memory_is_named_with_its_size(little_memory):
    with pytest.raises(ModelError, match=r"variables.flow is too large: 600,000 entries over \[link, hour\]"):
        ring(3000, 200).problem()


@pytest.mark.parametrize(("name", "rebuilt"), [("need", {"balance"}), ("limit", set()), ("price", set())])
def test_a_changed_input_rebuilds_only_what_reads_it(name, rebuilt):
    compiler = ring(3, 4)
    before = compiler.problem()
    tables = {**compiler.inputs.tables, name: Table.from_codes({}, {}, np.array([-5.0 if name == "need" else 5.0]))}
    after = compiler.changed(inputs=TableSet(compiler.inputs.labels, tables)).problem()
    assert {key for key, rows in after.constraints.items() if rows is not before.constraints[key]} == rebuilt
    assert after.constraints["balance"].limit.max() == (-5 if name == "need" else 0)
    assert after.variables["flow"].upper.max() == (5 if name == "limit" else 9)
    assert after.objective.coefficients.max() == (5 if name == "price" else 2)


def test_running_out_of_memory_names_the_component_or_the_hand_over(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    problem = ring(3, 4).problem()
    monkeypatch.setattr("calliope_like.compiler.linear.Value.matrix", exhausted)
    with pytest.raises(ModelError, match=r"constraints.balance is too large: the machine ran out of memory"):
        ring(3, 4).problem()
    monkeypatch.setattr("calliope_like.backend.highs.load", exhausted)
    with pytest.raises(ModelError, match="out of memory while loading 12 columns"):
        Solver(problem).solve()
