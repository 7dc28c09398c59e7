"""The compiler against a naive evaluator, on generated models. For a longer run, set GENERATED_MODELS to more."""

import itertools
import os
import random
from functools import partial

import numpy as np
import pytest
import toy
import yaml
from hypothesis import HealthCheck, Phase, given, note, settings
from hypothesis import strategies as st
from naive import Naive
from naive_compare import THRESHOLDS, check, check_model, text_of
from naive_models import SECTIONS, Maker
from naive_shrink import shrink

from calliope_like.compiler import functions

COUNT = int(os.environ.get("GENERATED_MODELS", "120"))
SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
SEEDED = settings(SEEDED, phases=[Phase.generate])  # a smaller seed gives no smaller model, so `shrink` does that
SEEDS = st.integers(0, 2**32)


@pytest.mark.slow
@settings(SEEDED, max_examples=COUNT)
@given(SEEDS, st.tuples(*[st.booleans()] * len(THRESHOLDS)))
def test_domains_values_and_rows_are_those_of_the_naive_evaluator(seed, lowered):
    # Hypothesis gives a seed, and not each of the thousands of choices in a model, so that no two models are alike.
    math, data = Maker(f"{seed} {lowered}").build()
    try:
        check(math, data, lowered)
    except Exception:
        math, data = shrink(partial(check, lowered=lowered), math, data)
        note(f"{text_of(math)}\n{data}")
        check(math, data, lowered)
        raise


def test_a_failure_is_shrunk_to_its_cause(monkeypatch):
    math = {section: {} for section in SECTIONS} | yaml.safe_load(SUPPLY)
    math["constraints"]["steady"] = {
        "foreach": ["region", "year"],
        "where": "need > 1 OR NOT need",
        "equations": [{"expression": "2 * (roll(short, year=1) + need) - sum(sent, over=origin) <= 40 * need"}],
    }
    data = supply_data(random.Random(0))
    check(math, data)
    monkeypatch.setitem(functions.LOWERINGS, "roll", lambda site, x, **steps: site.operand(x))
    math, data = shrink(check, math, data)
    (name, constraint), *others = math["constraints"].items()
    assert (name, others, "where" in constraint) == ("steady", [], False)
    assert "roll(short, year=1)" in constraint["equations"][0]["expression"]
    assert len(constraint["equations"][0]["expression"]) < 32
    assert all(len(rows) == 1 for _, rows in data.values())


def test_the_comparison_notices_one_changed_number():
    math = yaml.safe_load(SUPPLY) | {"global_expressions": {}, "postprocessed": {}}
    data = supply_data(random.Random(0))
    dims, rows = data["need"]
    other = data | {"need": (dims, rows | {next(iter(rows)): 99.0})}
    check_model(math, data, Naive(math, data), None)
    with pytest.raises(AssertionError, match="enough"):
        check_model(math, data, Naive(math, other), None)


SUPPLY = """
dimensions:
  plant: {labels: [coal, gas, wind]}
  region: {labels: [north, south, west]}
  origin: {labels_of: region}
  year: {dtype: integer, ordered: true, labels: [2020, 2021, 2023, 2026]}
  vintage: {labels_of: year}
parameters:
  need: {dims: [region, year], default: 0}
  price: {dims: [region, plant, year], default: 0}
  life: {dims: [plant], default: 1}
  toll: {dims: [origin, region], default: 0}
sets:
  alive: {dims: [plant, vintage, year], where: vintage <= year AND year - vintage < life}
variables:
  built: {foreach: [region, plant, year], where: price > 0, bounds: {min: 0, max: 5}, default: 0}
  sent: {foreach: [origin, region, year], where: toll AND origin != region, bounds: {min: 0, max: 3}, default: 0}
  short: {foreach: [region, year], bounds: {min: 0, max: 100}}
constraints:
  enough:
    foreach: [region, year]
    equations:
      - expression: >-
          sum(built[year=vintage], over=[plant, vintage], where=alive) + short
          + sum(0.75 * sent - sent[origin=region, region=origin], over=origin) >= need
objectives:
  goal:
    sense: minimise
    equations:
      - expression: >-
          sum(price * built, over=[region, plant, year]) + sum(toll * sent, over=[origin, region, year])
          + sum(50 * short, over=[region, year])
"""


def supply_data(rng):
    math = yaml.safe_load(SUPPLY)
    naive, data = Naive(math, {}), {}
    for name, component in math["parameters"].items():
        indices = list(itertools.product(*map(naive.labels, component["dims"])))
        rows = rng.sample(indices, rng.randint(len(indices) // 2, len(indices)))
        data[name] = " ".join(component["dims"]), {index: rng.uniform(1, 9) for index in rows}
    return data


def shuffled(tree, rng):
    """Every mapping and list in another order: sections, components, keys, dimensions and labels."""
    if isinstance(tree, dict):
        return {key: shuffled(tree[key], rng) for key in rng.sample(list(tree), len(tree))}
    return [shuffled(item, rng) for item in rng.sample(tree, len(tree))] if isinstance(tree, list) else tree


@settings(SEEDED, max_examples=20)
@given(SEEDS)
def test_the_order_of_rows_keys_and_labels_never_changes_the_optimum(seed):
    rng = random.Random(seed)
    data, reordered = supply_data(rng), {}
    for name, (dims, rows) in shuffled(data, rng).items():
        order = rng.sample(range(len(dims.split())), len(dims.split()))
        rows = {tuple(index[place] for place in order): value for index, value in shuffled(rows, rng).items()}
        reordered[name] = " ".join(dims.split()[place] for place in order), rows
    math = shuffled(yaml.safe_load(SUPPLY), rng)
    for dim in ("plant", "region"):  # text labels are sorted unless their dimension is ordered
        math["dimensions"][dim]["ordered"] = True
    (first, _), (second, _) = toy.solve(SUPPLY, **data), toy.solve(text_of(math), **reordered)
    assert first.status == second.status == "optimal"
    assert second.objective == pytest.approx(first.objective, rel=1e-9)


@settings(SEEDED, max_examples=12)
@given(SEEDS, st.booleans(), st.booleans())
def test_a_dual_bounds_the_change_of_the_optimum_in_both_directions(seed, maximise, swap_sides):
    rng = random.Random(seed)
    math, data = yaml.safe_load(SUPPLY), supply_data(rng)
    (rule,), (goal,) = math["constraints"]["enough"]["equations"], math["objectives"]["goal"]["equations"]
    if swap_sides:
        rule["expression"] = " <= ".join(reversed(rule["expression"].split(" >= ")))
    if maximise:
        math["objectives"]["goal"]["sense"] = "maximise"
        goal["expression"] = f"-({goal['expression']})"
    solution, result = toy.solve(text_of(math), **data)
    dims, rows = data["need"]
    index, dual = rng.choice([(index, dual) for index, dual in result("shadow_price_enough").items() if index in rows])
    for step in (-0.5, 0.5):
        moved, _ = toy.solve(text_of(math), **data | {"need": (dims, rows | {index: rows[index] + step})})
        # The least cost is convex in the need, and the greatest gain concave, with the dual as a slope of either.
        beyond_tangent = moved.objective - solution.objective - dual * step
        assert (-beyond_tangent if maximise else beyond_tangent) >= -1e-7


CURVES = """
dimensions: {plant: {}, breakpoints: {dtype: integer}}
parameters: {xs: {}, ys: {}, size: {}, direction: {}}
variables:
  x: {foreach: [plant], bounds: {min: size, max: size}}
  y: {foreach: [plant]}
piecewise_constraints:
  curve: {foreach: [plant], x_expression: 2 * x - 1, x_values: xs, y_expression: y + x, y_values: ys}
objectives:
  push: {sense: minimise, equations: [{expression: "direction * sum(y, over=plant)"}]}
"""


@settings(SEEDED, max_examples=15)
@given(SEEDS, st.sampled_from([1, -1]))
def test_a_piecewise_constraint_holds_a_point_on_its_curve_from_either_side(seed, direction):
    rng = random.Random(seed)
    xs, ys, sizes, expected = {}, {}, {}, {}
    for plant in "abc":
        points = sorted(rng.sample(range(6), rng.randint(2, 6)))  # the other breakpoints are gaps
        across, up = sorted(rng.sample(range(-20, 20), len(points))), [rng.uniform(-9, 9) for _ in points]
        xs |= {(plant, point): value for point, value in zip(points, across, strict=True)}
        ys |= {(plant, point): value for point, value in zip(points, up, strict=True)}
        at = rng.choice([rng.uniform(across[0], across[-1]), rng.choice(across)])
        sizes[plant] = (at + 1) / 2
        expected[plant] = np.interp(at, across, up) - sizes[plant]
    dims = "plant breakpoints"
    _, result = toy.solve(CURVES, xs=(dims, xs), ys=(dims, ys), size=("plant", sizes), direction=direction)
    assert result("y") == pytest.approx(expected, abs=1e-4)
