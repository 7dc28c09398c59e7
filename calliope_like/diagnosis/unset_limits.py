"""Warns, at each build, of the user's constraints that have no rows because their parameter was never given."""

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.problem import Problem
from calliope_like.errors import located, warn
from calliope_like.language.math import Component
from calliope_like.language.references import mentioned_by
from calliope_like.readers.places import InputPlaces

# Math with more such constraints than this is a library of optional ones.
MOST_UNSET = 3


def _own_parameters(constraint: Component, compiler: Compiler) -> list[str]:
    """Return the parameters that a constraint reads and that the user's math declares."""
    read = mentioned_by(constraint)
    parameters = compiler.math.section("parameters").items()
    return [name for name, item in parameters if name in read and not item.shipped and not item.is_derived]


def warn_of_unset_limits(compiler: Compiler, problem: Problem, places: InputPlaces) -> set[str]:
    """Warn of each constraint without rows none of whose own parameters has data, and return their names.

    A parameter that some override gives is left out on purpose. That is not known of a saved model, so it gets no
    such warning.
    """
    if places.optional is None:
        return set()
    given = {name for name, table in compiler.inputs.tables.items() if table.domain.count or table.default is not None}
    unset = {}
    for name, constraint in compiler.given_math.section("constraints").items():
        if constraint.shipped or name in problem.constraints:
            continue
        parameters = _own_parameters(constraint, compiler)
        if parameters and given.isdisjoint(parameters) and places.optional.isdisjoint(parameters):
            names = " or ".join(f"`{parameter}`" for parameter in parameters)
            cause = f"{constraint.path} applies nowhere, because the model has no data for {names}."
            unset[name] = located(constraint.place, cause)
    if len(unset) > MOST_UNSET:
        return set()
    for message in unset.values():
        warn(message, name="limit_without_data")
    return set(unset)
