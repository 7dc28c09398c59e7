"""The numbers and linear expressions of `naive`, and their arithmetic."""

import math
from dataclasses import dataclass

NAN = math.nan


class Fault(Exception):
    """The language calls this an error, so the compiler must refuse it."""


class Unspecified(Exception):
    """The language leaves this open, or rounding decides it, so nothing can be asked of the compiler."""


@dataclass(frozen=True)
class Linear:
    """At least one term and a constant. A term is a variable and index with its coefficient, 0 if it cancelled."""

    terms: dict
    constant: float

    @staticmethod
    def of(terms, constant):
        if any(0 < abs(coefficient) < 1e-9 for coefficient in terms.values()):
            raise Unspecified("terms that cancel but for rounding")
        if terms and not any(terms.values()) and math.isnan(constant):
            raise Unspecified("a gap beside terms that cancel")
        return Linear(terms, constant) if terms else constant

    @staticmethod
    def checked(value, may_have_gap=False):
        terms, constant = parts(value)
        if (math.isnan(constant) and not may_have_gap) or not all(map(math.isfinite, terms.values())):
            raise Fault("a missing constant, or a coefficient that is missing or infinite")
        return value

    @staticmethod
    def row(left, sign, right, may_have_gap):
        """Return the terms, the sign and the limit of a constraint; None if it needs no row."""
        if math.isinf(parts(left)[1]) and math.isinf(parts(right)[1]):
            raise Unspecified("infinity on both sides")
        terms, constant = parts(Linear.checked(add(left, times(right, -1.0)), may_have_gap))
        if math.isnan(constant) or (sign, -constant) in (("<=", math.inf), (">=", -math.inf)):
            return None
        if math.isinf(constant):
            raise Fault("an infinite limit that nothing meets")
        if not any(terms.values()):
            elementwise("compare", parts(left)[1], parts(right)[1])
            if {"<=": constant <= 0, "==": constant == 0, ">=": constant >= 0}[sign]:
                return None
        return terms, sign, -constant


def parts(value):
    return (value.terms, value.constant) if isinstance(value, Linear) else ({}, value)


def missing(value):
    return value is None or (isinstance(value, float) and math.isnan(value))


def add(*values):
    terms, constant = {}, 0.0
    for value in values:
        constant += parts(value)[1]
        for column, coefficient in parts(value)[0].items():
            terms[column] = terms.get(column, 0.0) + coefficient
    return Linear.of(terms, constant)


def total(values):
    values = [value for value in values if not missing(value)]
    return add(*values) if values else NAN


def times(left, right):
    (terms, constant), factor = (parts(right), left) if isinstance(right, Linear) else (parts(left), right)
    if not math.isfinite(factor) and not all(terms.values()):
        raise Unspecified("a gap beside terms that cancel")
    terms = {column: coefficient * factor for column, coefficient in terms.items() if factor != 0}
    return Linear.of(terms, constant * factor)


def ratio(left, right):
    if 0 < abs(right) < 1e-9:
        raise Unspecified("a zero but for rounding")
    return times(left, math.inf if right == 0 else 1 / right)


def power(base, exponent):
    if missing(base) or missing(exponent):
        return NAN
    if 0 < abs(base) < 1e-9 or base == -math.inf:
        raise Unspecified("a zero but for rounding, or a root of minus infinity")
    if base == 0 and exponent < 0:
        return math.inf
    try:
        return math.pow(base, exponent)
    except ValueError:
        return NAN
    except OverflowError:
        raise Unspecified("overflow") from None


def _is_exact(number):
    return not math.isfinite(number) or (abs(number) < 2**30 and float(number * 2**20).is_integer())


def elementwise(name, *numbers):
    """A function of numbers. `compare` tells whether two differ, and gives up if rounding could decide that."""
    if any(map(missing, numbers)):
        return NAN
    first = numbers[0]
    if name == "compare":
        if abs(first - numbers[1]) <= 1e-7 * max(1, min(map(abs, numbers))) and not all(map(_is_exact, numbers)):
            raise Unspecified("a tie but for rounding")
        return first != numbers[1]
    if name in ("min", "max"):
        return (min if name == "min" else max)(numbers)
    if name in ("floor", "ceil", "round"):
        if not math.isfinite(first):
            return first
        if not _is_exact(first):
            raise Unspecified("a step that rounding could move")
        return float(round(first, int(numbers[1])) if name == "round" else getattr(math, name)(first))
    if name in ("log", "sqrt"):
        elementwise("compare", first, 0.0)
        if first <= 0:
            return NAN if first < 0 else -math.inf if name == "log" else 0.0
    if name == "exp" and 15 < abs(first) < math.inf:
        raise Unspecified("a number that swamps the others, or is lost among them")
    return abs(first) if name == "abs" else getattr(math, name)(first)
