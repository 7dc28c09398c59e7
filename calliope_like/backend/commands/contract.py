"""What the modules for CBC and GLPK share: the problem's file, what a run gives back, and how an option is written."""

from typing import Any, NamedTuple

from calliope_like.tables import Array

# The programs run in the file's folder and get only its name, as they cannot take every path.
PROBLEM_FILE = "problem.mps"


class Answer(NamedTuple):
    """What one run of a program gave, for the problem of minimising.

    `values` is None if it has no point. Unless the status is `optimal`, a point need not be feasible.
    """

    status: str
    values: Array | None
    row_duals: Array | None
    details: dict[str, Any]


def format_value(value: Any) -> str:
    """Return an option's value as a program takes it. A whole number such as 1e3 gets no decimal point."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**31:
        return str(int(value))
    return str(value)


def is_switched_on(value: Any) -> bool:
    """Return whether a value asks for an option that takes no value of its own."""
    return str(value).lower() in ("true", "on", "1", "", "none")


def is_switched_off(value: Any) -> bool:
    """Return whether a value declines an option that takes no value of its own."""
    return str(value).lower() in ("false", "off", "0")
