"""Plans over labels: converting between kinds of value, comparing them, and finding their codes in a dimension."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.compiler import plan as plans
from calliope_like.compiler.faults import MathError
from calliope_like.compiler.plan import DTYPES, Constant, Kind, Plan, kind_of
from calliope_like.language.printer import number_text
from calliope_like.tables import Array
from calliope_like.tables.table import present, scalar

COMPARISONS: dict[str, Callable[[Any, Any], Array]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def label_values(labels: pd.Index) -> Array:
    """Return labels as the values of a plan: floats, times or text objects."""
    return np.asarray(labels, DTYPES[kind_of_labels(labels)])


def kind_of_labels(labels: pd.Index) -> Kind:
    """Return whether labels are numbers, times or text."""
    if labels.dtype.kind in "iuf":
        return "number"
    return "time" if labels.dtype.kind == "M" else "text"


def _as_text(value: Any) -> str:
    if isinstance(value, pd.Timestamp | np.datetime64):
        return str(pd.Timestamp(value))
    return number_text(float(value)) if isinstance(value, float) else str(value)


def _converted(values: Array, kind: Kind) -> Array:
    """Convert values to another kind. What has no counterpart of that kind becomes missing."""
    if values.dtype.kind == "b" and kind == "number":
        return values.astype(float)
    codes, distinct = pd.factorize(values.reshape(-1))
    texts = np.array([*map(_as_text, distinct), None], dtype=object)
    if kind == "number":
        texts = np.asarray(pd.to_numeric(texts, errors="coerce"), float)
    elif kind == "time":
        texts = np.asarray(pd.to_datetime(texts, format="ISO8601", errors="coerce", utc=True), "datetime64[ns]")
    result: Array = texts[codes].reshape(values.shape)
    return result


def as_kind(plan: Plan, kind: Kind) -> Plan:
    """Convert a plan to another kind of value. A number is true unless it is 0 or missing, and text unless missing."""
    if plan.kind == kind:
        return plan
    if kind == "truth" and plan.kind == "number":
        return plans.apply(lambda values: (values != 0) & ~np.isnan(values), [plan], "truth", plan)
    if kind == "truth":
        return plans.apply(present, [plan], "truth")
    return plans.apply(lambda values: _converted(values, kind), [plan], kind, plan if plan.kind == "truth" else None)


def _is_time(value: Any) -> bool:
    return not np.isnat(_converted(scalar(value), "time")).all() if isinstance(value, str) else kind_of(value) == "time"


def _common_kind(symbol: str, left: Plan, right: Plan) -> Kind:
    """Return the kind in which two sides are compared."""
    kinds = {left.kind, right.kind}
    if "time" in kinds:
        return "time"
    if kinds in ({"text"}, {"text", "truth"}):
        return "text"
    # In `year == '2030'` the text is read as a number. Any other test for equality with text is one of text.
    is_quoted_number = left.kind == "number" and not right.dims
    if kinds == {"text", "number"} and symbol in ("==", "!=") and not is_quoted_number:
        return "text"
    return "number"


def compare(symbol: str, left: Plan, right: Plan) -> Plan:
    """Return the comparison of two plans, which is false wherever either side is missing."""
    kind = _common_kind(symbol, left, right)
    if kind == "time" and isinstance(right, Constant) and not right.dims and not _is_time(right.value):
        raise MathError(f"`{_as_text(right.value)}` is not a time; write one as '2030-01-31 12:00'")
    left, right = as_kind(left, kind), as_kind(right, kind)

    def test(first: Array, second: Array) -> Array:
        if kind != "text" and symbol != "!=":
            return COMPARISONS[symbol](first, second)
        known, other_known = present(first), present(second)
        if kind == "text":
            first, second = np.where(known, first, ""), np.where(other_known, second, "")
        result: Array = COMPARISONS[symbol](first, second) & known & other_known
        return result

    needs = None
    if kind == "number" and isinstance(right, Constant) and not test(scalar(0.0), scalar(right.value)).all():
        needs = left
    elif kind == "number" and isinstance(left, Constant) and not test(scalar(left.value), scalar(0.0)).all():
        needs = right
    return plans.apply(test, [left, right], "truth", needs)


def codes_in(labels: pd.Index, plan: Plan) -> Plan:
    """Return the position among `labels` of each value of `plan`, or -1."""
    kind = kind_of_labels(labels)
    known = pd.Index(label_values(labels), dtype=object if kind == "text" else None)

    def find(values: Array) -> Array:
        wanted = pd.Index(values.reshape(-1), dtype=known.dtype)
        codes: Array = known.get_indexer(wanted).astype(float).reshape(values.shape)
        return codes

    return plans.apply(find, [as_kind(plan, kind)], "number")


def is_found(codes: Plan) -> Plan:
    """Return where `codes_in` found a label."""
    return plans.apply(lambda values: values >= 0, [codes], "truth")
