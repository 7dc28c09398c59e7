"""Takes the place of GAMS in message_ix, by replacing the entry `MESSAGE` in ixmp's table of models."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from calliope_like.errors import ModelError
from calliope_like.formulations.message.scripting.arguments import Settings, list_math, read_arguments

OLDEST_RELEASE = (3, 7)  # before it, storage and the limits on new capacity had other equations
FIRST_RELEASE_WITH_BASE_MATH = (3, 11)


def register_with_message_ix(
    *, extra_math: Any = None, solver: str = "highs", solver_options: Mapping[str, Any] | None = None
) -> None:
    """Make `message_ix.Scenario.solve()` run here and not in GAMS, for the rest of this process.

    The solution is stored in the scenario as usual. `solve(model="MESSAGE-MACRO")` is left to GAMS. If the installed
    message_ix is 3.10 or earlier, the math `release_3_10` applies. A later call replaces the settings of this one, and
    `Scenario.solve()` takes the same three keywords for a single solve.

    Parameters
    ----------
    extra_math : str, path, dict or list of them, optional
        Math to lay over that of MESSAGEix, as in `read`.
    solver : str
        The solver, as in `Model.solve`.
    solver_options : dict, optional
        Its options.

    Raises
    ------
    ModelError
        If message_ix is not installed, or is older than release 3.7.
    """
    try:
        import message_ix  # puts its own models into the table
        from ixmp.model import MODELS
    except ImportError as error:
        raise ModelError(
            f"message_ix cannot be imported ({error}). Install it with `pip install message_ix`."
        ) from error

    release = tuple(int(number) for number in re.findall(r"\d+", message_ix.__version__)[:2])
    if release < OLDEST_RELEASE:
        raise ModelError(f"message_ix {message_ix.__version__} is installed, but release 3.7 or later is needed.")
    release_math = ["release_3_10"] if release < FIRST_RELEASE_WITH_BASE_MATH else []
    settings = Settings([*release_math, *list_math(extra_math)], solver, dict(solver_options or {}))
    gams_model = getattr(MODELS["MESSAGE"], "gams_model", MODELS["MESSAGE"])
    MODELS["MESSAGE"] = _derive_model_class(gams_model, settings)


@cache
def _solve_error_class() -> type[ModelError]:
    """Return an error that is both ours and ixmp's, since scripts catch ixmp's when a solve fails."""
    from ixmp.model.base import ModelError as IxmpModelError

    return type("ModelError", (ModelError, IxmpModelError), {"__module__": "calliope_like"})


def _derive_model_class(base: Any, registered: Settings) -> type:
    """Return a class that sets a scenario up as message_ix's own class `base` does, and solves it here."""

    class Message(base):  # type: ignore[misc]
        """MESSAGE, solved by calliope-like."""

        gams_model = base

        def __init__(self, name: str | None = None, **arguments: Any) -> None:
            # ixmp also makes an instance whenever it opens a scenario, so the arguments are only checked in `run`.
            self.arguments = arguments if name is None else arguments | {"name": name}
            super().__init__(name)

        def run(self, scenario: Any) -> None:
            """Solve `scenario`, and store the solution in it."""
            from calliope_like.formulations.message.scripting.running import solve_scenario

            try:
                solve_scenario(scenario, read_arguments(self.arguments, registered, self), self.enforce)
            except ModelError as error:
                raise _solve_error_class()(*error.args) from None

    return Message
