"""Plans over labels: converting between kinds of value, comparing them, and finding their codes in a dimension."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.compiler import plan as plans
from calliope_like.compiler.faults import MathError
from calliope_like.compiler.plan import Constant, Kind, Plan, kind_of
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
    kind = labels.dtype.kind
    return np.asarray(labels, float if kind in "iuf" else "datetime64[ns]" if kind == "M" else object)


def kind_of_labels(labels: pd.Index) -> Kind:
    return "number" if labels.dtype.kind in "iuf" else "time" if labels.dtype.kind == "M" else "text"


def _as_text(value: Any) -> str:
    if isinstance(value, pd.Timestamp | np.datetime64):
        return str(pd.Timestamp(value))
    return number_text(float(value)) if isinstance(value, float) else str(value)


def _converted(values: Array, kind: Kind) -> Array:
    """What has no counterpart of the other kind becomes missing."""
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
    if plan.kind == kind:
        return plan
    if kind == "truth":
        test = present if plan.kind != "number" else lambda values: (values != 0) & ~np.isnan(values)
        return plans.apply(test, [plan], "truth", plan if plan.kind == "number" else None)
    return plans.apply(lambda values: _converted(values, kind), [plan], kind, plan if plan.kind == "truth" else None)


def _is_time(value: Any) -> bool:
    return not np.isnat(_converted(scalar(value), "time")).all() if isinstance(value, str) else kind_of(value) == "time"


def compare(symbol: str, left: Plan, right: Plan) -> Plan:
    """False wherever either side is missing."""
    kinds = {left.kind, right.kind}
    kind: Kind = "time" if "time" in kinds else "text" if kinds == {"text"} else "number"
    if kinds == {"text", "number"} and symbol in ("==", "!=") and not (left.kind == "number" and right.dims == set()):
        kind = "text"
    if kinds == {"text", "truth"}:
        kind = "text"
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
    """The position among `labels` of each value of `plan`, or -1."""
    kind = kind_of_labels(labels)
    known = pd.Index(label_values(labels), dtype=object if kind == "text" else None)

    def find(values: Array) -> Array:
        wanted = pd.Index(values.reshape(-1), dtype=known.dtype)
        codes: Array = known.get_indexer(wanted).astype(float).reshape(values.shape)
        return codes

    return plans.apply(find, [as_kind(plan, kind)], "number")


def is_found(codes: Plan) -> Plan:
    return plans.apply(lambda values: values >= 0, [codes], "truth")
