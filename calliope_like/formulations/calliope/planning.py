"""Catches the mistakes with `pathways` and `futures` that their math cannot see. All else about them is in it."""

from calliope_like.errors import ModelError, Place, located, place_of, warn
from calliope_like.formulations.calliope.names import PLANNING_MATH
from calliope_like.formulations.calliope.older.releases import CURRENT, release_of
from calliope_like.language.math import Layer, Math
from calliope_like.language.references import words_in
from calliope_like.readers.casting import label_text
from calliope_like.readers.config import Config
from calliope_like.readers.definition import Tree, branch
from calliope_like.readers.math_files import ON_TOP, Library, priority
from calliope_like.readers.notices import list_some
from calliope_like.tables import TableSet

# The modes that hand capacities or costs from one solve to the next, and know of neither steps nor futures.
UNFIT_MODES = ("operate", "spores")
MATH_OF_DIMENSION = {"investsteps": "pathways", "futures": "futures"}


def check_planning_math(config: Config, library: Library, place: Place | None = None) -> None:
    """Raise a `ModelError` if a model names the planning math together with what that was not written for.

    `place` is where `extra_math` was written.
    """
    applied = [name for name in PLANNING_MATH if name in config["init"]["extra_math"] and name not in library]
    if applied and (obstacle := _find_obstacle(config, library)):
        raise ModelError(located(place, f"extra_math: `{applied[0]}` {obstacle}"))
    if "pathways" in applied:
        for name, layer in library.items():
            if name.removesuffix(ON_TOP) in priority(config):
                _warn_of_investment_in_standing_capacity(layer)


def _find_obstacle(config: Config, library: Library) -> str | None:
    """Return the end of a sentence that says why a model cannot have the planning math, or None if it can."""
    init = config["init"]
    if init["mode"] in UNFIT_MODES:
        return f"cannot go with the mode `{init['mode']}`."
    if release_of(init) < CURRENT:
        return (
            "builds on the math of Calliope 0.7.0, and this model is of an earlier release. "
            "`calliope-like convert` rewrites it for 0.7.0."
        )
    if "base" in library:
        return "builds on the shipped base math, which this model replaces. Give your changes as extra math instead."
    return None


def _warn_of_investment_in_standing_capacity(layer: Layer) -> None:
    """Warn of a user's investment cost that was written for one year, since it never names what is newly built."""
    if any(word.endswith("_new") for word in words_in(str(layer.content))):
        return
    expressions = branch(layer.content, "global_expressions")
    for name in expressions:
        if name.startswith("cost_investment") and "equations" in branch(expressions, name):
            cause = (
                f"global_expressions.{name}: in a pathway, this is the price of what is built in one step, which is "
                "then paid off over its lifetime. Base it on `flow_cap_new` and its kin. Capacity that only goes on "
                "standing would otherwise be paid for again in every step."
            )
            warn(located(place_of(expressions, name), cause), name="doubtful_math")
            return


def refuse_labels_without_math(definitions: Tree, math: Math) -> None:
    """Raise a `ModelError` if `data_definitions` lists steps or futures, and the model lacks the math for them."""
    for dim, name in MATH_OF_DIMENSION.items():
        if isinstance(definitions.get(dim), list) and dim not in math.components:
            cause = f"`{dim}` belongs to the math `{name}`. Add that to `config.init.extra_math`."
            raise ModelError(located(place_of(definitions, dim), cause))


def report_unlisted_labels(definitions: Tree, inputs: TableSet, math: Math) -> None:
    """Warn if the data has further steps or futures than those that `data_definitions` lists."""
    for dim in MATH_OF_DIMENSION.keys() & set(math.added_dimensions):
        if not isinstance(definitions.get(dim), list):
            continue
        listed = set(map(label_text, definitions[dim]))
        if further := [label for label in map(label_text, inputs.labels[dim]) if label not in listed]:
            cause = (
                f"the model also has the `{dim}` {list_some(further)}, because some data is given for them. "
                f"Add them to this list, or leave them out with `config.init.subset.{dim}` or by removing their data."
            )
            warn(located(place_of(definitions, dim), cause), name="unlisted_label")
