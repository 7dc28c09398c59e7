"""The classes in which Calliope's `backend.add_*` take a definition. Here a dictionary does as well."""

from collections.abc import Mapping
from typing import Any, Self

from calliope_like.compat.attrdict import AttrDict

__all__ = ["Constraint", "GlobalExpression", "Lookup", "Objective", "Parameter", "PiecewiseConstraint", "Variable"]


class _Definition(AttrDict):
    """The keys of one component. They are checked when it is added to a model.

    Parameters
    ----------
    **keys
        The keys that the component has in a math file, such as `foreach` and `equations`.
    """

    def __init__(self, /, **keys: Any) -> None:
        super().__init__(keys)

    @classmethod
    def model_validate(cls, definition: Mapping[str, Any]) -> Self:
        """Make a definition from a dictionary.

        Parameters
        ----------
        definition : mapping
            The component's keys.

        Returns
        -------
        Self
            The definition.
        """
        return cls(**definition)

    def model_dump(self, **_: Any) -> dict[str, Any]:
        """Convert to plain dictionaries.

        Parameters
        ----------
        **_
            Accepted as in Calliope, and without effect.

        Returns
        -------
        dict
            The component's keys.
        """
        return self.as_dict()


class Parameter(_Definition):
    """An entry of `parameters`."""


class Lookup(_Definition):
    """An entry of `lookups`."""


class Variable(_Definition):
    """An entry of `variables`."""


class GlobalExpression(_Definition):
    """An entry of `global_expressions`."""


class Constraint(_Definition):
    """An entry of `constraints`."""


class PiecewiseConstraint(_Definition):
    """An entry of `piecewise_constraints`."""


class Objective(_Definition):
    """An entry of `objectives`."""
