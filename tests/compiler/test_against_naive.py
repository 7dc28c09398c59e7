"""The compiler against a naive evaluator, on generated models. For a longer run, set GENERATED_MODELS to more."""

import itertools
import os
import random

import pytest
import toy
import yaml
from hypothesis import HealthCheck, Phase, given, note, settings
from hypothesis import strategies as st
from naive import Naive
from naive_compare import THRESHOLDS, check, check_model, text_of
from naive_models import Maker

COUNT = int(os.environ.get("GENERATED_MODELS", "120"))
SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
SEEDED = settings(SEEDED, phases=[Phase.generate])  # a smaller seed gives no smaller model
SEEDS = st.integers(0, 2**32)


@pytest.mark.slow
@settings(SEEDED, max_examples=COUNT)
@given(SEEDS, st.tuples(*[st.booleans()] * len(THRESHOLDS)))
def test_domains_values_and_rows_are_those_of_the_naive_evaluator(seed, lowered):
    # Hypothesis gives a seed, and not each of the thousands of choices in a model, so that no two models are alike.
    math, data = Maker(f"{seed} {lowered}").build()
    note(f"{text_of(math)}\n{data}")
    check(math, data, lowered)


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
