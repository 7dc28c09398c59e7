"""Solves one message_ix scenario: reads its data frames, builds and solves, and stores the solution in it."""

import logging
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from calliope_like import __version__
from calliope_like.compiler.checks import infeasibility_hints
from calliope_like.compiler.solved import RESULT_SECTIONS
from calliope_like.diagnosis.diagnose import diagnose
from calliope_like.diagnosis.numerics import warn_of_doubts
from calliope_like.errors import Faults, ModelError, nearest, warn
from calliope_like.formulations.message import solution
from calliope_like.formulations.message.frames import read_frames
from calliope_like.formulations.message.items import MACRO, warn_of_unread
from calliope_like.formulations.message.layout import scenario_items
from calliope_like.formulations.message.scripting.arguments import Settings
from calliope_like.formulations.message.scripting.databases import Database, SolutionItem, open_database
from calliope_like.language.math import Math
from calliope_like.readers.casting import label_text
from calliope_like.readers.load import source_from_dict
from calliope_like.readers.source import Source
from calliope_like.runs import modes, runtime
from calliope_like.runs.single import PROGRESS, SOLVER_LOG, with_solve_settings
from calliope_like.tables import TableSet

# What message_ix stores after every solve. `var_list` and `equ_list` add to these.
USUAL_VARIABLES = (
    "OBJ",
    "ACT",
    "CAP",
    "CAP_NEW",
    "COST_NODAL",
    "COST_NODAL_NET",
    "DEMAND",
    "EMISS",
    "EXT",
    "LAND",
    "PRICE_COMMODITY",
    "PRICE_EMISSION",
    "REL",
    "STOCK",
)
USUAL_EQUATIONS = ("RESOURCE_HORIZON",)
# Rows that MESSAGEix has, and that are expressions here. Each is listed with the result that it defines.
DEFINING_EQUATIONS = {"OBJECTIVE": "OBJ", "COST_ACCOUNTING_NODAL": "COST_NODAL", "RELATION_EQUIVALENCE": "REL"}
# Items that had no column `mode` before release 3.7.
STORAGE_ITEMS = ("map_tec_storage", "storage_initial", "storage_self_discharge")
SECTIONS_OF = {"var": RESULT_SECTIONS, "equ": ("constraints",)}
DIAGNOSIS_SECONDS = 20


def solve_scenario(scenario: Any, settings: Settings, enforce: Callable[[Any], None]) -> None:
    """Solve a scenario and store the solution in it, or raise a `ModelError` and store nothing.

    `enforce` is message_ix's own check of a scenario.
    """
    origin = f"Scenario {scenario.model}/{scenario.scenario}"
    database = open_database(scenario)
    with nullcontext() if settings.quiet else _printing_progress():
        started = time.perf_counter()
        source = source_from_dict({"config": {"init": {"formulation": "message"}}}, extra_math=settings.extra_math)
        options = {
            "solver": settings.solver,
            "solver_options": settings.solver_options,
            "foresight": settings.foresight,
        }
        source = replace(source, config=with_solve_settings(source.config, options))
        wanted = _choose_items(scenario, source.math, settings)
        database.prepare()
        frames = _read_items(database, source.math, origin)
        if any(len(frames.get(name, ())) and "mode" not in frames[name] for name in STORAGE_ITEMS):
            enforce(scenario)  # it says how to upgrade them. Otherwise it only fills a set for GAMS, which is slow.
        source = replace(source, inputs=read_frames(frames, source.math, origin))

        read = time.perf_counter()
        results, objective = _solve_to_optimum(source, origin)

        solved = time.perf_counter()
        items = [_make_item(name, kind, source.math, results, frames) for name, kind in wanted.items()]
        comment = "; ".join(filter(None, [settings.comment, f"solved by calliope-like {__version__}"]))
        database.store(items, comment)
        PROGRESS.info(
            f"OBJ is {objective:.12g}. Reading the scenario took {read - started:.2f} s, building and solving "
            f"{solved - read:.2f} s, and storing the solution {time.perf_counter() - solved:.2f} s."
        )


@contextmanager
def _printing_progress() -> Iterator[None]:
    """Print the progress and the solver's log, as GAMS does, unless logging has been set up to show them."""
    handler = logging.StreamHandler(sys.stdout)
    silent = [(log, log.level, log.propagate) for log in (PROGRESS, SOLVER_LOG) if not log.isEnabledFor(logging.INFO)]
    for log, _, _ in silent:
        log.addHandler(handler)
        log.setLevel(logging.INFO)
        log.propagate = False
    try:
        yield
    finally:
        for log, level, propagate in silent:
            log.removeHandler(handler)
            log.setLevel(level)
            log.propagate = propagate


def _choose_items(scenario: Any, math: Math, settings: Settings) -> dict[str, str]:
    """Return the kind, `var` or `equ`, of each item to store. Any that cannot be is refused now, before the solve."""
    chosen: dict[str, str] = {}
    faults = Faults()
    declared = {"set": scenario.set_list(), "var": scenario.var_list(), "equ": scenario.equ_list()}
    for kind, usual, asked in (
        ("var", USUAL_VARIABLES, settings.variables),
        ("equ", USUAL_EQUATIONS, settings.equations),
    ):
        available = math.section(*SECTIONS_OF[kind])
        chosen |= {name: kind for name in (*usual, *asked) if name in available}
        for name in asked:
            if name in DEFINING_EQUATIONS and name not in available:
                warn(
                    f"{kind}_list: `{name}` stays empty, as `{DEFINING_EQUATIONS[name]}` needs no equation here.",
                    name="result_left_empty",
                )
            elif name not in (*available, *declared[kind]):
                faults.add(f"{kind}_list: there is no `{name}`.{nearest(name, available)}")
    for name in chosen:
        with faults.caught():
            _require_place_for(scenario, declared, name, math)
    faults.raise_any()
    return chosen


def _index_sets(name: str, math: Math) -> list[str]:
    return [math.root(dim) for dim in math.components[name].dims or ()]


def _require_place_for(scenario: Any, declared: Mapping[str, list[str]], name: str, math: Math) -> None:
    """Refuse a result that the scenario has with another number of dimensions, or could not be given."""
    index_sets = _index_sets(name, math)
    if lacking := [index_set for index_set in index_sets if index_set not in declared["set"]]:
        raise ModelError(f"`{name}` cannot be stored: the scenario has no set `{lacking[0]}`. Add it with `init_set`.")
    columns = scenario.idx_names(name) if name in (*declared["var"], *declared["equ"]) else []
    if columns and len(columns) != len(index_sets):
        raise ModelError(
            f"`{name}` cannot be stored: it is over [{', '.join(index_sets)}], but the scenario declares it over "
            f"[{', '.join(columns)}]."
        )


def _read_items(database: Database, math: Math, origin: str) -> dict[str, pd.DataFrame]:
    """Return the sets and parameters that the math has, and warn of other parameters that hold data."""
    wanted = scenario_items(math)
    sets, parameters = database.scenario.set_list(), database.scenario.par_list()
    frames = {name: database.read("set", name) for name in sets if name in wanted}
    frames |= {name: database.read("par", name) for name in parameters if name in wanted}
    others = [name for name in parameters if name not in wanted and name not in MACRO]
    warn_of_unread(origin, [name for name in others if len(database.read("par", name))], wanted)
    return frames


def _solve_to_optimum(source: Source, origin: str) -> tuple[TableSet, float]:
    """Return the results and the objective, or raise an error that says why there is no optimum."""
    built = modes.build_in_mode(source)
    started = time.time()
    outcome = modes.solve_in_mode(built, source, TableSet)
    if outcome.status != "optimal" or outcome.objective is None:
        lines = [f"{origin}: the solve ended as `{outcome.status}`, so no solution was stored."]
        if "failed" in outcome.details:
            lines.append(f"It stopped at {outcome.details['failed']}.")
        if "infeasible" in outcome.status:
            lines += infeasibility_hints(built.compiler)
        if "infeasible" in outcome.status or "unbounded" in outcome.status:
            record = runtime.record_solve(source, outcome, started).runtime
            lines.append(str(diagnose(built, record, DIAGNOSIS_SECONDS)))
        raise ModelError("\n".join(lines))
    outcome.announce()
    warn_of_doubts(built, outcome.details)
    return outcome.results, outcome.objective


def _make_item(name: str, kind: str, math: Math, results: TableSet, frames: Mapping[str, pd.DataFrame]) -> SolutionItem:
    """Return a result as ixmp can store it, which is with labels as text and with no missing number."""
    index_sets = _index_sets(name, math)
    if kind == "var":
        rows = solution.variable_frame(name, math, results)
    elif name in solution.equation_names(results):
        rows = solution.equation_frame(name, results)
    else:
        rows = pd.DataFrame(columns=[*(math.components[name].dims or ()), "lvl", "mrg"])
    for header, index_set in zip(rows.columns[:-2], index_sets, strict=True):
        # Labels lose the spaces around them when they are read. One that the math always has, such as `World`, may
        # have been removed from the scenario, and its rows are then dropped.
        as_given = {label_text(label): str(label) for label in frames[index_set].iloc[:, 0]}
        rows[header] = rows[header].astype("category").cat.rename_categories(str).astype(object).map(as_given)
    rows["mrg"] = np.nan_to_num(rows["mrg"].to_numpy(float))  # a problem with integer variables has no marginals
    return SolutionItem(name, kind, index_sets, rows.dropna())
