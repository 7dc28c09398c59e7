"""Warns, at each build, of the user's constraints that have no rows because their parameter was never given."""

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.problem import Problem
from calliope_like.errors import CLOSE_SPELLING, located, nearest, warn
from calliope_like.language.math import Component
from calliope_like.language.references import mentioned_by
from calliope_like.readers.places import InputPlaces


def _own_parameters(constraint: Component, compiler: Compiler) -> list[str]:
    """Return the parameters that a constraint reads and that the user's math declares."""
    read = mentioned_by(constraint)
    parameters = compiler.math.section("parameters").items()
    return [name for name, item in parameters if name in read and not item.shipped and not item.is_derived]


def warn_of_unset_limits(compiler: Compiler, problem: Problem, places: InputPlaces) -> set[str]:
    """Warn of each constraint without rows none of whose own parameters has data, and return their names.

    A file of optional constraints leaves many without data, on purpose. So a constraint counts only if the others of
    its file have no rows either, or if the data has an unknown name that is close to its parameter's. It never
    counts if an override gives the parameter, which is not known of a saved model.
    """
    if places.in_overrides is None:
        return set()
    own = [item for item in compiler.given_math.section("constraints").values() if not item.shipped and item.place]
    in_use = {item.place.file for item in own if item.place and item.name in problem.constraints}
    given = {name for name, table in compiler.inputs.tables.items() if table.domain.count or table.default is not None}
    unknown = given - compiler.math.components.keys()
    warned = set()
    for constraint in own:
        parameters = _own_parameters(constraint, compiler)
        if constraint.name in problem.constraints or not parameters or not given.isdisjoint(parameters):
            continue
        if not places.in_overrides.isdisjoint(parameters):
            continue
        has_misspelling = nearest(parameters[0], unknown, cutoff=CLOSE_SPELLING)
        if has_misspelling or (constraint.place and constraint.place.file not in in_use):
            names = " or ".join(f"`{name}`" for name in parameters)
            cause = f"{constraint.path} applies nowhere, because the model has no data for {names}."
            warn(located(constraint.place, cause), name="limit_without_data")
            warned.add(constraint.name)
    return warned
