"""Rewrites the sections `model` and `run` as `config`, and as the inputs that belong to no technology."""

from pathlib import PurePath
from typing import Any

from calliope_like.errors import Key, ModelError, located, nearest, place_of
from calliope_like.formulations.calliope.v06 import vocabulary as words
from calliope_like.formulations.calliope.v06.notes import Notes
from calliope_like.formulations.calliope.v06.series import subset_of
from calliope_like.formulations.calliope.v06.timeline import Timeline
from calliope_like.formulations.calliope.v06.values import Index, block, tidy
from calliope_like.readers.definition import Tree, key_place

MODES = {"plan": "base", "operate": "operate", "spores": "spores"}
SENSES = {"minimize": None, "maximize": "max_cost_optimisation"}
DAYS = "representative_days"
DEFAULT_BIG_M = 1e9
DEFAULT_SLACK = 0.1


def note_unknown_settings(definition: Tree, notes: Notes) -> None:
    """Note the keys of `model` and `run` that Calliope 0.6 does not have."""
    for section, known in (("model", words.MODEL_KEYS), ("run", words.RUN_KEYS)):
        for key in notes.mapping(definition, section):
            if key not in known:
                notes.surprise(f"`{section}.{key}` has no effect.{nearest(key, known)}", key_place(key))


def _choice(tree: Tree, key: str, choices: dict[str, Any]) -> Any:
    """Return what the word under a key stands for. The first choice is the default."""
    word = str(tree.get(key) or next(iter(choices)))
    if word not in choices:
        cause = f"`{key}` must be one of {', '.join(choices)}, but is `{word}`."
        raise ModelError(located(place_of(tree, key), cause + nearest(word, choices)))
    return choices[word]


def mode_of(run: Tree) -> str:
    """Return what Calliope 0.7 calls the mode of a run."""
    return str(_choice(run, "mode", MODES))


def objective_of(run: Tree, notes: Notes) -> str | None:
    """Return the name of the objective, unless it is the usual one."""
    sense = _choice(notes.mapping(run, "objective_options"), "sense", SENSES)
    name: str | None = _choice(
        run, "objective", {"minmax_cost_optimization": sense, "check_feasibility": "check_feasibility"}
    )
    return name


def _put(section: Tree, name: str, value: Any, owner: Tree, key: str) -> None:
    """Set a key, unless the value is None, at the place of the key that it comes from."""
    if value is not None:
        section[Key.at(name, place_of(owner, key))] = tidy(value)


def window_and_horizon(run: Tree, notes: Notes) -> tuple[float, float]:
    """Return the hours of each window of operate mode, and of its horizon."""
    operation = notes.mapping(run, "operation")
    window, horizon = (notes.number(operation, key) for key in ("window", "horizon"))
    if not window or not horizon or not 0 < window <= horizon:
        cause = "operate mode needs `run.operation.window` and a `horizon` that is no shorter, both in hours."
        raise ModelError(located(place_of(run, "operation") or place_of(run, "mode"), cause))
    return window, horizon


def _build_section(run: Tree, notes: Notes) -> Tree:
    build: Tree = {}
    _put(build, "ensure_feasibility", bool(run.get("ensure_feasibility")), run, "ensure_feasibility")
    _put(build, "objective", objective_of(run, notes), run, "objective")
    if mode_of(run) == "operate":
        window, horizon = window_and_horizon(run, notes)
        _put(build, "operate", {"window": f"{window:g}h", "horizon": f"{horizon:g}h"}, run, "operation")
        if run.get("cyclic_storage"):
            notes.surprise("in operate mode, storage is never cyclic.", place_of(run, "cyclic_storage"))
        if notes.mapping(run, "operation").get("use_cap_results"):
            cause = (
                "`use_cap_results` has no effect on a model that has just been read. Python has `Model.to_operate()`."
            )
            notes.surprise(cause, place_of(run, "operation", "use_cap_results"))
    return build


def _spores_section(run: Tree, notes: Notes) -> Tree:
    options = notes.mapping(run, "spores_options")
    cause = (
        "SPORES run here as in Calliope 0.7, with its scores and with the slack on the objective, so the designs "
        "after the first may differ from those of Calliope 0.6."
    )
    notes.surprise(cause, place_of(run, "mode"))
    if options.get("skip_cost_op"):
        notes.surprise(
            "`skip_cost_op` has no effect: the slack needs the first run.", place_of(options, "skip_cost_op")
        )
    spores: Tree = {"tracking_parameter": "spores_tracked"}
    _put(spores, "number", notes.number(options, "spores_number"), options, "spores_number")
    if options.get("save_per_spore") and (path := options.get("save_per_spore_path")):
        _put(spores, "save_per_spore_path", PurePath(str(path)).parent.as_posix(), options, "save_per_spore_path")
    return spores


def _solve_section(run: Tree, notes: Notes) -> Tree:
    solve: Tree = {}
    if run.get("solver"):
        _put(solve, "solver", str(run["solver"]).removesuffix("_persistent"), run, "solver")
    for key in ("solver_io", "solver_options", "save_logs"):
        _put(solve, key, run.get(key), run, key)
    if "solver_options" in solve:
        solve.setdefault("solver", "cbc")  # the options are for the default solver of 0.6
    _put(solve, "zero_threshold", notes.number(run, "zero_threshold"), run, "zero_threshold")
    if mode_of(run) == "spores":
        solve["spores"] = _spores_section(run, notes)
    return solve


def make_config(model: Tree, run: Tree, timeline: Timeline, notes: Notes) -> Tree:
    """Return the `config` of a model, without its math."""
    init: Tree = {}
    _put(init, "name", None if model.get("name") is None else str(model["name"]), model, "name")
    init["calliope_version"] = "0.7.0"
    _put(init, "mode", mode_of(run), run, "mode")
    if not timeline.is_worked_in and (ends := subset_of(model)):
        _put(init.setdefault("subset", {}), "timesteps", ends, model, "subset_time")
    if timeline.rule:
        _put(init.setdefault("resample", {}), "timesteps", timeline.rule, model, "time")
    if timeline.clusters:
        _put(init, "time_cluster", DAYS, model, "time")
    return {"init": init, "build": _build_section(run, notes), "solve": _solve_section(run, notes)}


def _cost_weights(run: Tree, cost_classes: set[str], notes: Notes) -> dict[Index, float]:
    """Return the weight of every cost class. It is 0 if the class is not listed, and 1 if listed without one."""
    given = notes.mapping(notes.mapping(run, "objective_options"), "cost_class")
    weights: dict[Index, float] = {}
    for name in given:
        weight = notes.number(given, name)
        if name in cost_classes or key_place(name):
            weights[(str(name),)] = 1.0 if weight is None else weight
    is_implied = any(name == "monetary" and key_place(name) is None for name in given)
    if is_implied and "monetary" in cost_classes and any(weights[name] for name in weights if name != ("monetary",)):
        cause = "`monetary` also counts in the objective, as in Calliope 0.6. To leave it out, give it the weight 0."
        notes.surprise(cause, place_of(run, "objective_options", "cost_class"))
    return weights | {(name,): 0.0 for name in sorted(cost_classes) if (name,) not in weights}


def is_cyclic(run: Tree) -> bool:
    """Return whether stores end where they began. In operate mode they never do."""
    return bool(run.get("cyclic_storage", True)) and mode_of(run) != "operate"


def run_inputs(run: Tree, cost_classes: set[str], notes: Notes) -> Tree:
    """Return the `data_definitions` that come from `run`."""
    inputs: Tree = {}
    if weights := _cost_weights(run, cost_classes, notes):
        _put(inputs, "objective_cost_weights", block(weights, ("costs",)), run, "objective_options")
    big_m = notes.number(run, "bigM")
    _put(inputs, "bigM", DEFAULT_BIG_M if big_m is None else big_m, run, "bigM")
    _put(inputs, "cyclic_storage", is_cyclic(run), run, "cyclic_storage")
    if mode_of(run) == "spores":
        slack = notes.number(notes.mapping(run, "spores_options"), "slack")
        _put(inputs, "spores_slack", slack if slack and slack > 0 else DEFAULT_SLACK, run, "spores_options")
    return inputs
