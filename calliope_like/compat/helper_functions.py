"""Functions of the math language that users write in Python, as Calliope's users do.

Such a function is given full xarray arrays, so unlike the built-in ones it costs the product of their dimensions.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import xarray as xr

from calliope_like.compat.dense import InputData, array_of, labels_array, plan_of
from calliope_like.compiler.faults import MathError
from calliope_like.compiler.functions import LOWERINGS, Site
from calliope_like.compiler.plan import Plan
from calliope_like.errors import ModelError
from calliope_like.language import tree
from calliope_like.language.builtins import BUILTINS, USER_FUNCTION

__all__ = ["ParsingHelperFunction"]

PLACES = ("where", "expression")
# Scripts may have functions of these names from before they were built in. Theirs then take the place of ours.
REPLACEABLE = ("mod", "trunc", "log10", "sin", "cos", "tan", "atan", "label", "is_label")
_REGISTERED: dict[str, dict[str, type["ParsingHelperFunction"]]] = {}


@dataclass(frozen=True, slots=True)
class Context:
    """What a user's function knows. `input_data` gives any input or dimension as an array, by attribute or key."""

    input_data: InputData


class ParsingHelperFunction(ABC):
    """Subclass this to add a function to the math language. It holds for every model that is built afterwards.

    Parameters
    ----------
    return_type : str
        `array` or `math_string`: which method a call of the instance goes to. The compiler makes the instances.
    attrs : Context
        Kept as `_attrs`, through which `as_array` can read the model's `input_data`.

    Attributes
    ----------
    NAME : str
        What the math calls it.
    ALLOWED_IN : list of str
        `where`, `expression` or both. Only with `where` can a call be a condition.
    """

    NAME: ClassVar[str]
    ALLOWED_IN: ClassVar[list[str]]

    def __init__(self, return_type: str, attrs: Context) -> None:
        self._return_type, self._attrs = return_type, attrs

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "NAME" not in vars(cls):  # a base for several functions
            return
        name, places = cls.NAME, getattr(cls, "ALLOWED_IN", None)
        if not (isinstance(name, str) and name.isidentifier()):
            raise ValueError(f"{cls.__name__}.NAME must be one word, not {name!r}.")
        if not (isinstance(places, list | tuple) and places and set(places) <= set(PLACES)):
            raise ValueError(f"{cls.__name__}.ALLOWED_IN must list `where`, `expression` or both.")
        rivals = [other for place, other in _REGISTERED.get(name, {}).items() if place in places]
        # The same class may be defined again, as it is when a notebook's cell is run twice.
        if (name in BUILTINS and name not in {*_REGISTERED, *REPLACEABLE}) or any(
            (other.__module__, other.__qualname__) != (cls.__module__, cls.__qualname__) for other in rivals
        ):
            raise ValueError(f"The function `{name}` already exists.")
        _REGISTERED.setdefault(name, {}).update(dict.fromkeys(places, cls))
        BUILTINS[name] = USER_FUNCTION
        LOWERINGS[name] = _lower

    @abstractmethod
    def as_array(self, *args: Any, **kwargs: Any) -> xr.DataArray:
        """Return the value of a call.

        Parameters
        ----------
        *args, **kwargs
            The arguments of the call. A component, a number or an expression comes as an array, a dimension as the
            array of its labels, a list as a list and any other word as text. Entries that hold variables can be
            added, and multiplied by numbers.

        Returns
        -------
        xarray.DataArray
            Over dimensions of the model, with its labels.
        """

    def as_math_string(self, *args: Any, **kwargs: Any) -> str:
        """Return a call as text. It is here as in Calliope, and typeset math shows a call as it is written.

        Parameters
        ----------
        *args, **kwargs
            The arguments of the call.

        Returns
        -------
        str
            The name, with the arguments in brackets.
        """
        return f"{self.NAME}({', '.join([*map(str, args), *(f'{key}={value}' for key, value in kwargs.items())])})"

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """Call `as_array` or `as_math_string`, whichever this instance was made for."""
        return (self.as_array if self._return_type == "array" else self.as_math_string)(*args, **kwargs)

    def _to_str_list(self, vals: Any) -> list[str]:
        """Return the names of one or several dimensions or words."""
        items = vals if isinstance(vals, list) else [vals]
        return [str(item.name if isinstance(item, xr.DataArray) else item) for item in items]


def _argument(site: Site, node: tree.Node) -> Any:
    """Return one argument in the form in which a user's function gets it."""
    scope = site.lowering.scope
    match node:
        case tree.Items(items):
            return [_argument(site, item) for item in items]
        case tree.Quoted(text):
            return text
        case tree.Name(name) if name in scope.labels:
            return labels_array(scope, name)
        case tree.Name(name) if name not in scope.math.components:
            scope.note_read(name)
            return name
        case tree.Number(value):
            return xr.DataArray(value, name=value)
    array = array_of(site.operand(node), scope)
    return array.rename(node.name) if isinstance(node, tree.Name) else array


def _lower(site: Site, /, *arguments: tree.Node, **keywords: tree.Node) -> Plan:
    classes, scope = _REGISTERED[site.node.name], site.lowering.scope
    if site.as_truth and "where" not in classes:
        raise site.fault("a condition is needed, and the function's `ALLOWED_IN` lacks `where`")
    kind = classes["where"] if site.as_truth or "expression" not in classes else classes["expression"]
    given = [_argument(site, node) for node in arguments]
    named = {name: _argument(site, node) for name, node in keywords.items()}
    try:
        return plan_of(kind("array", Context(InputData(scope)))(*given, **named), scope)
    except (ModelError, MemoryError):
        raise
    except MathError as error:
        raise site.fault(error.cause.text) from None
    except Exception as error:
        raise site.fault(f"{kind.__name__}.as_array raised {type(error).__name__}: {error}") from None
