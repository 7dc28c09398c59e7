"""Builds and solves a model in the mode that its `config.init.mode` names. `Model` calls this."""

from dataclasses import replace

from calliope_like.compiler.compiler import Compiler
from calliope_like.formulations.calliope.modes.operate import Operating, solve_windows
from calliope_like.formulations.calliope.modes.spores import solve_spores
from calliope_like.readers.source import Source
from calliope_like.runs.single import PROGRESS, BuildState, Outcome, solve_once
from calliope_like.tables import TableSet


def built_from(source: Source) -> BuildState:
    kind = Operating if source.config["init"].get("mode") == "operate" else BuildState
    built = kind(Compiler(source.math, source.inputs, source.config["build"]))
    PROGRESS.info(f"Built {built.problem.column_count:,} variables and {built.problem.row_count:,} constraints.")
    return built


def outcome_of(built: BuildState, source: Source, held: TableSet) -> Outcome:
    """Solve as `source.config` says. `held` are the model's results so far, which SPORES can go on from."""
    match source.config["init"].get("mode"):
        case "operate":
            outcome = solve_windows(built, source.config["solve"])
        case "spores":
            outcome = solve_spores(built, source, held)
        case _:
            outcome = solve_once(built, source.config["solve"])
    PROGRESS.info(f"The solve ended as {outcome.status}.")
    # The model's inputs and math do not show all of these changes, so its results and files must.
    return replace(outcome, details=outcome.details | {"backend_edits": [*built.edits]}) if built.edits else outcome
