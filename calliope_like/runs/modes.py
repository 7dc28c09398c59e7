"""`Mode`, a way to build and solve a model, and the choice of one by `config.init.mode`. `Model` calls this."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from calliope_like.compiler.compiler import Compiler
from calliope_like.errors import ModelError
from calliope_like.readers.config import Config
from calliope_like.readers.registry import available_modes, formulation_of
from calliope_like.readers.source import Source
from calliope_like.runs.foresight.solve import solve_with_foresight
from calliope_like.runs.single import PROGRESS, BuildState, Outcome, solve_once
from calliope_like.tables import TableSet


class Mode:
    """A way to build and solve a model. The defaults build the whole problem, and solve it once.

    Attributes
    ----------
    folder_settings : tuple of str
        The dotted keys under `config.solve` that name folders which the mode writes to. A sweep gives each run its own.
    """

    folder_settings: tuple[str, ...] = ()

    def check_config(self, config: Config, written: Mapping[str, Any]) -> None:
        """Raise a `ModelError` for settings that the mode cannot use. The keys in `written` know their lines."""

    def build(self, source: Source) -> BuildState:
        """Compile the first problem that is to be solved."""
        return BuildState(Compiler(source.math, source.inputs, source.config["build"]))

    def resumes(self, config: Config) -> bool:
        """Return whether a solve with these settings adds to the results that the model holds, and so needs them."""
        return False

    def solve(self, built: BuildState, source: Source, earlier_results: Callable[[], TableSet]) -> Outcome:
        """Solve as `source.config` says. `earlier_results` gives those that the model holds, to go on from."""
        settings = source.config["solve"]
        if settings.get("foresight"):
            return solve_with_foresight(built, settings)
        if built.stage:  # it was last solved with limited foresight
            built.revise(built.whole)
        return solve_once(built, settings)


def _mode_of(source: Source) -> Mode:
    name = source.config["init"].get("mode", "base")
    if name == "base":
        return Mode()
    modes = available_modes(formulation_of(source))
    if name not in modes:
        raise ModelError(
            f"config.init.mode: `{name}` is a mode of the formulation `{source.formulation}`, which is not installed."
        )
    return modes[name]


def build_in_mode(source: Source) -> BuildState:
    """Build a model as its mode does."""
    mode = _mode_of(source)
    mode.check_config(source.config, {})
    built = mode.build(source)
    PROGRESS.info(f"Built {built.problem.column_count:,} variables and {built.problem.row_count:,} constraints.")
    return built


def resumes_in_mode(source: Source) -> bool:
    """Return whether solving a model adds to the results that it holds, rather than replacing them."""
    return _mode_of(source).resumes(source.config)


def solve_in_mode(built: BuildState, source: Source, earlier_results: Callable[[], TableSet]) -> Outcome:
    """Solve a model as its mode does. If that raises or is interrupted, `built` is left without a solution."""
    mode_name = source.config["init"].get("mode", "base")
    if source.config["solve"].get("foresight") and type(_mode_of(source)).solve is not Mode.solve:
        raise ModelError(
            f"config.solve.foresight cannot go with the mode `{mode_name}`, which has its own way to solve."
        )
    try:
        outcome = _mode_of(source).solve(built, source, earlier_results)
    except BaseException:
        built.forget_solution()
        raise
    PROGRESS.info(f"The solve ended as {outcome.status}.")
    if not built.edits:
        return outcome
    # The model's inputs and math do not show all of these changes, so its results and files must.
    return replace(outcome, details=outcome.details | {"backend_edits": [*built.edits]})
