"""Two plants meet a demand that is 1, 2, ..., 12 in twelve steps.

A unit of `base` costs 5 and then 1 a step, and one of `peak` 2 and then 3. So `peak` is the cheaper only for the last
unit, which runs for one step, and the least cost is 11 * 5 + 1 * 2 + 77 * 1 + 1 * 3.
"""

import logging
from contextlib import contextmanager

import yaml

import calliope_like as cl
from calliope_like.runs import single

OPTIMUM = 11 * 5 + 1 * 2 + 77 * 1 + 1 * 3
MATH = """
dimensions:
  plant: {}
  step: {dtype: integer, ordered: true}
parameters:
  capital: {}
  fuel: {}
  demand: {}
variables:
  size: {foreach: [plant], bounds: {min: 0}}
  output: {foreach: [plant, step], bounds: {min: 0}}
constraints:
  within_size: {foreach: [plant, step], equations: [{expression: output <= size}]}
  balance: {foreach: [step], equations: [{expression: "sum(output, over=plant) == demand"}]}
objectives:
  cost:
    sense: minimise
    equations: [{expression: "sum(capital * size, over=plant) + sum(fuel * output, over=[plant, step])"}]
"""
MODEL = """
config.init.math_paths.base: math.yaml
data_definitions:
  capital: {data: [5, 2], index: [base, peak], dims: plant}
  fuel: {data: [1, 3], index: [base, peak], dims: plant}
  demand: {data: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12], index: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12], dims: step}
"""


def write(folder):
    (folder / "math.yaml").write_text(MATH)
    (folder / "model.yaml").write_text(MODEL)
    return folder / "model.yaml"


def built(folder, math=None, changes=None):
    model = cl.read(write(folder), extra_math=math and yaml.safe_load(math), override_dict=changes)
    model.build()
    return model


def rule(expression, foreach="[]"):
    return f"constraints: {{rule: {{foreach: {foreach}, equations: [{{expression: '{expression}'}}]}}}}"


@contextmanager
def watching(monkeypatch, react):
    """Calls `react` with the progress of every round."""

    class Watcher(logging.Handler):
        def emit(self, record):
            if hasattr(record, "progress"):
                react(record.progress)

    watcher, level = Watcher(), single.PROGRESS.level
    monkeypatch.setattr(single, "SECONDS_BETWEEN_REPORTS", 0)
    single.PROGRESS.addHandler(watcher)
    single.PROGRESS.setLevel(logging.INFO)
    try:
        yield
    finally:
        single.PROGRESS.removeHandler(watcher)
        single.PROGRESS.setLevel(level)


def once(condition, action):
    """Returns a reaction that calls `action` at the first progress that meets `condition`."""
    done = []

    def react(progress):
        if not done and condition(progress):
            done.append(progress)
            action()

    return react
