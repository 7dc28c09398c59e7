"""Problems for the tests of solvers."""

import json

import numpy as np
import toy


def small_math(objective, *rows, sense="minimise", **variables):
    """Return math without dimensions. The rows are named `row0`, `row1`, ..., and each variable is given as YAML."""
    declared = ", ".join(f"{name}: {text}" for name, text in variables.items())
    constraints = {f"row{number}": {"equations": [{"expression": row}]} for number, row in enumerate(rows)}
    objectives = {"goal": {"sense": sense, "equations": [{"expression": objective}]}}
    return f"variables: {{{declared}}}\nconstraints: {json.dumps(constraints)}\nobjectives: {json.dumps(objectives)}"


def small(*parts, **more):
    return toy.compiler(small_math(*parts, **more)).problem()


def hard_knapsacks(*math):
    """A market-split problem, on which branch and bound makes no headway for a very long time."""
    weights = np.random.default_rng(0).integers(0, 100, (6, 50))
    return toy.compiler(
        """
        dimensions: {row: {dtype: integer}, item: {dtype: integer}}
        parameters: {weight: {}}
        variables:
          taken: {foreach: [item], domain: integer, bounds: {min: 0, max: 1}}
          short: {foreach: [row], bounds: {min: 0}}
        constraints:
          half:
            foreach: [row]
            equations: [{expression: "sum(weight * taken, over=item) + short == floor(sum(weight, over=item) / 2)"}]
        objectives:
          gap: {sense: minimise, equations: [{expression: "sum(short, over=row)"}]}
        """,
        *math,
        weight=("row item", {index: int(value) for index, value in np.ndenumerate(weights)}),
    ).problem()
