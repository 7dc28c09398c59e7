"""The table of built-in functions: what each is called, and what each of its arguments is for.

The checker needs nothing else to follow a call. `compiler.functions` says how each function is worked out, unless it
is elementwise, and `typeset.calls` may give it a notation.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from inspect import Parameter, Signature
from typing import Any

import numpy as np

from calliope_like.language import messages, tree
from calliope_like.language.math import Math


class Role(Enum):
    """What an argument is for, and what it means for the dimensions of the result."""

    VALUE = auto()  # a value that may hold variables
    NUMBER = auto()  # a value without variables
    CONDITION = auto()
    PASSED_ON = auto()  # a condition if the call stands as one, and otherwise a value
    CASES = auto()  # conditions and passed-on values in turn; a last one on its own is a value
    SETTING = auto()  # a value that steers the function, and adds no dimension to the result
    DIMENSION = auto()  # a dimension that the function works along
    NEW_DIMENSION = auto()  # a dimension that the result has
    REMOVED_DIMENSIONS = auto()  # one or a list of dimensions that the result no longer has
    GROUPS = auto()  # a lookup, whose dimensions the result no longer has
    STEPS_BY_DIMENSION = auto()  # `dimension=number`
    LOOKUPS_BY_DIMENSION = auto()  # `dimension=lookup`; the lookup's dimensions take the place of that one
    HAS_DUAL = auto()  # the name of a constraint or a variable
    UNKNOWN = auto()  # anything, in a function that a user wrote in Python


@dataclass(frozen=True, slots=True)
class Builtin:
    """A function of the language.

    `parameters` is written like those of a Python function, with `?` after one that may be left out, and `roles` has
    the role of each. `keeps_zero` says that the result is 0 or missing wherever the first argument is, apart from
    moving it along a dimension. A function with an `elementwise` operation needs no further code.
    """

    parameters: str
    roles: tuple[Role, ...]
    keeps_zero: bool = False
    is_numeric: bool = True  # False if the result may be text or a time
    elementwise: Callable[[Any], Any] | None = None
    signature: Signature = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "signature", _signature(self.parameters))

    @property
    def moves_labels(self) -> bool:
        """Whether the result at one label is the first argument at another."""
        return Role.STEPS_BY_DIMENSION in self.roles

    def role_of(self, parameter: str) -> Role:
        """Return the role of the parameter with this name."""
        return self.roles[list(self.signature.parameters).index(parameter)]


class CallError(Exception):
    """A call of a function that does not exist, or with arguments that do not fit."""

    def __init__(self, cause: messages.Cause) -> None:
        self.cause = cause


def _signature(parameters: str) -> Signature:
    words = parameters.split(", ")
    kind: Any = Parameter.POSITIONAL_ONLY if "/" in words else Parameter.POSITIONAL_OR_KEYWORD
    result = []
    for word in words:
        name = word.strip("*?")
        if word == "/":
            kind = Parameter.POSITIONAL_OR_KEYWORD
        elif word.startswith("**"):
            result.append(Parameter(name, Parameter.VAR_KEYWORD))
        elif word.startswith("*"):
            if name:
                result.append(Parameter(name, Parameter.VAR_POSITIONAL))
            kind = Parameter.KEYWORD_ONLY
        else:
            result.append(Parameter(name, kind, default=None if word.endswith("?") else Parameter.empty))
    return Signature(result)


def _elementwise(operation: Callable[[Any], Any], *, keeps_zero: bool) -> Builtin:
    return Builtin("x, /", (Role.NUMBER,), keeps_zero=keeps_zero, elementwise=operation)


_OVER_WHERE = (Role.REMOVED_DIMENSIONS, Role.CONDITION)

BUILTINS: dict[str, Builtin] = {
    "sum": Builtin("x, /, *, over, where?", (Role.VALUE, *_OVER_WHERE)),
    "prod": Builtin("x, /, *, over, where?", (Role.NUMBER, *_OVER_WHERE)),
    "min": Builtin("x, /, *more, over?, where?", (Role.NUMBER, Role.NUMBER, *_OVER_WHERE)),
    "max": Builtin("x, /, *more, over?, where?", (Role.NUMBER, Role.NUMBER, *_OVER_WHERE)),
    "any": Builtin("x, /, *, over", (Role.CONDITION, Role.REMOVED_DIMENSIONS)),
    "all": Builtin("x, /, *, over", (Role.CONDITION, Role.REMOVED_DIMENSIONS)),
    "if": Builtin("condition, value, /, *rest", (Role.CONDITION, Role.PASSED_ON, Role.CASES), is_numeric=False),
    "where": Builtin("x, condition, /", (Role.PASSED_ON, Role.NUMBER), keeps_zero=True),
    "default_if_empty": Builtin("x, /, default", (Role.VALUE, Role.VALUE)),
    "roll": Builtin("x, /, **distances", (Role.PASSED_ON, Role.STEPS_BY_DIMENSION), keeps_zero=True),
    "shift": Builtin(
        "x, /, *, fill?, **distances", (Role.PASSED_ON, Role.PASSED_ON, Role.STEPS_BY_DIMENSION), keeps_zero=True
    ),
    "get_val_at_index": Builtin("**positions", (Role.STEPS_BY_DIMENSION,), is_numeric=False),
    "position": Builtin("dimension, /", (Role.NEW_DIMENSION,)),
    "label": Builtin("dimension, /", (Role.NEW_DIMENSION,), is_numeric=False),
    "is_label": Builtin("dimension, x, /", (Role.DIMENSION, Role.NUMBER)),
    "select_from_lookup_arrays": Builtin("x, /, **lookups", (Role.PASSED_ON, Role.LOOKUPS_BY_DIMENSION)),
    "map_dim": Builtin("dimension, lookup, /", (Role.NEW_DIMENSION, Role.NUMBER)),
    "group_sum": Builtin("x, groups, dimension, /", (Role.VALUE, Role.GROUPS, Role.NEW_DIMENSION)),
    "group_datetime": Builtin("x, over, unit, /", (Role.VALUE, Role.REMOVED_DIMENSIONS, Role.NEW_DIMENSION)),
    "sum_next_n": Builtin("x, dimension, count, /", (Role.VALUE, Role.DIMENSION, Role.SETTING)),
    "dual": Builtin("name, /", (Role.HAS_DUAL,)),
    "abs": _elementwise(np.abs, keeps_zero=True),
    "sqrt": _elementwise(np.sqrt, keeps_zero=True),
    "floor": _elementwise(np.floor, keeps_zero=True),
    "ceil": _elementwise(np.ceil, keeps_zero=True),
    "exp": _elementwise(np.exp, keeps_zero=False),
    "log": _elementwise(np.log, keeps_zero=False),
    "log10": _elementwise(np.log10, keeps_zero=False),
    "trunc": _elementwise(np.trunc, keeps_zero=True),
    "sin": _elementwise(np.sin, keeps_zero=True),
    "cos": _elementwise(np.cos, keeps_zero=False),
    "tan": _elementwise(np.tan, keeps_zero=True),
    "atan": _elementwise(np.arctan, keeps_zero=True),
    "mod": Builtin("x, divisor, /", (Role.NUMBER, Role.NUMBER), keeps_zero=True),
    "round": Builtin("x, /, digits?", (Role.NUMBER, Role.SETTING), keeps_zero=True),
}

# The entry of a function that a user wrote in Python.
USER_FUNCTION = Builtin("*arguments, **keywords", (Role.UNKNOWN, Role.UNKNOWN), is_numeric=False)


def bind_call(call: tree.Call, math: Math) -> tuple[Builtin, Mapping[str, Any]]:
    """Return the function that is called, and its arguments by parameter. Raise `CallError` if they do not fit.

    A `*parameter` gets a tuple of nodes, and a `**parameter` a dictionary of them.
    """
    if call.name not in BUILTINS:
        raise CallError(messages.no_such_function(call.name, [*BUILTINS, *math.functions]))
    function = BUILTINS[call.name]
    keywords = {keyword.name: keyword.value for keyword in call.keywords}
    try:
        return function, function.signature.bind(*call.arguments, **keywords).arguments
    except TypeError as error:
        raise CallError(messages.in_call(call.name, f"the arguments do not fit: {error}")) from None
