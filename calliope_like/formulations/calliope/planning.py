"""Refuses what `pathways` and `futures` cannot go with. All else about the two is in their math."""

from calliope_like.errors import ModelError, Place, located
from calliope_like.formulations.calliope.names import PLANNING_MATH
from calliope_like.formulations.calliope.older.releases import CURRENT, release_of
from calliope_like.readers.config import Config
from calliope_like.readers.math_files import Library

# The modes that hand capacities or costs from one solve to the next, and know of neither steps nor futures.
UNFIT_MODES = ("operate", "spores")


def check_planning_math(config: Config, library: Library, place: Place | None = None) -> None:
    """Raise a `ModelError` if a model names the planning math in a mode or a release that it was not written for.

    `place` is where `extra_math` was written.
    """
    init = config["init"]
    for name in PLANNING_MATH:
        if name not in init["extra_math"] or name in library:
            continue
        if init["mode"] in UNFIT_MODES:
            raise ModelError(located(place, f"extra_math: `{name}` cannot go with the mode `{init['mode']}`."))
        if release_of(init) < CURRENT:
            cause = (
                f"extra_math: `{name}` builds on the math of Calliope 0.7.0, and this model is of an earlier release. "
                "`calliope-like convert` rewrites it for 0.7.0."
            )
            raise ModelError(located(place, cause))
