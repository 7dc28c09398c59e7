"""Adds the labels that a dimension computes from the data, such as 1 to `n`. Used by `Compiler`."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from calliope_like.compiler.components import blamed_on
from calliope_like.compiler.evaluate import numbers
from calliope_like.compiler.faults import MathError, require_no_variables
from calliope_like.compiler.lowering import Lowering, Scope
from calliope_like.compiler.plan import TRUE
from calliope_like.compiler.reductions import domain_where
from calliope_like.language.expansion import expanded
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import Component, Math, Text
from calliope_like.language.printer import number_text
from calliope_like.tables import Array, TableSet
from calliope_like.tables.table import present

MOST_LABELS = 10_000_000


def with_computed_labels(math: Math, inputs: TableSet, scope_for: Callable[[TableSet], Scope]) -> TableSet:
    """Return the inputs with every computed label. They are the same object if none is new.

    One dimension's labels may depend on another's, or on its own, so the dimensions are gone through until none
    changes. Labels that keep growing are refused.
    """
    computing = [dim for dim in math.dimensions.values() if dim.computed_labels]
    for _ in range(len(computing) + 2):
        before = inputs
        for dim in computing:
            for entry in dim.computed_labels:
                scope = scope_for(inputs)
                with deep_stack(), blamed_on(dim, scope, next(iter(entry.values()))):
                    inputs = _with_labels(inputs, dim, _labels_from(entry, dim, scope), math)
        if inputs is before:
            return inputs
    with blamed_on(computing[0], scope_for(inputs)):
        raise MathError("its computed labels depend on themselves, and keep growing")


def _values_of(text: Text, dim: Component, scope: Scope) -> Array:
    """Return the distinct values that an expression has at any of its indices."""
    node = expanded(text, dim, scope.math)
    plan = require_no_variables(Lowering(scope).value(node), node)
    domain = domain_where(TRUE, sorted(plan.dims), scope.axes)
    values = numbers(plan, domain, scope.axes).reshape(-1)
    return np.asarray(pd.unique(values[present(values)]))


def _labels_from(entry: Mapping[str, Text], dim: Component, scope: Scope) -> Array:
    """Return the labels of one entry. A range whose ends vary has the labels of every such range."""
    if "values" in entry:
        return _values_of(entry["values"], dim, scope)
    starts, ends, steps = (_values_of(entry.get(key, Text("1")), dim, scope) for key in ("from", "to", "step"))
    if any(values.dtype.kind != "f" or not np.isfinite(values).all() for values in (starts, ends, steps)):
        raise MathError("the ends and the step of a range must be finite numbers")
    if not (len(starts) and len(ends) and len(steps)):
        return np.zeros(0)
    if len(steps) > 1 or steps[0] == 0:
        raise MathError("the step of a range must be one number, other than 0")
    step = steps[0]
    # Of the starts that lie whole steps apart, the earliest gives the labels of all.
    earliest = pd.Series(starts * np.sign(step)).groupby(np.mod(starts, step)).min().to_numpy() * np.sign(step)
    counts = np.maximum(np.floor(((ends.max() if step > 0 else ends.min()) - earliest) / step) + 1, 0)
    if counts.sum() > MOST_LABELS:
        raise MathError(f"the range has {counts.sum():,.0f} labels, and at most {MOST_LABELS:,} are allowed")
    return np.concatenate([start + step * np.arange(count) for start, count in zip(earliest, counts, strict=True)])


def _with_labels(inputs: TableSet, dim: Component, values: Array, math: Math) -> TableSet:
    """Return the inputs with `values` among the labels of `dim`, and of each dimension that shares them."""
    known = inputs.labels.get(dim.name, pd.Index([], dtype=np.int64))
    is_numeric = values.dtype.kind == "f"
    if is_numeric and known.dtype.kind in "iuf":
        is_whole = known.dtype.kind != "f" and bool((values % 1 == 0).all())
        known = known if is_whole else known.astype(float)
        labels = known.union(pd.Index(values).astype(known.dtype))
    else:
        texts = pd.Index([number_text(value) for value in values] if is_numeric else values, dtype=object)
        known = pd.Index(known.astype(str), dtype=object)
        labels = known.append(texts.difference(known))
    if len(labels) == len(known):
        return inputs
    for name in math.dimensions:
        if math.root(name) == dim.name:
            inputs = TableSet({**inputs.labels, name: known}, inputs.tables).relabelled(name, labels.rename(name))
    return inputs
