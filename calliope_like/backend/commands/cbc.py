"""Runs CBC: checks its options, and reads its status and its binary solution file."""

import os
import re
import time
from collections.abc import Mapping
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from calliope_like.backend.commands.contract import PROBLEM_FILE, Answer, format_value, is_switched_off, is_switched_on
from calliope_like.backend.commands.process import Log, describe_failure, run_program
from calliope_like.errors import BackendError, BackendWarning, nearest, warn
from calliope_like.tables import Array

PROGRAM = "cbc"
# HiGHS's name for the time limit, and linopy's for the files, with CBC's own.
ALIASES = {"time_limit": "seconds", "warmstart_fn": "basisIn", "basis_fn": "basisOut", "solution_fn": "solution"}
# These write what the solve has found, so they have to come after it.
AFTER_SOLVING = ("basis_fn", "solution_fn")
# CBC goes on after a bad option, and only prints one of these.
UNKNOWN_NAME = r"(?:No match for|Short match for|Multiple matches for|Unrecognized parameter -) -*{name}(?!\w)"
BAD_VALUE = re.compile(r".*(?:is illegal for|valid range is|Possible options for|No match for).*")
NEEDS_MODEL = "Current model not valid"
# How the first line of the text solution starts.
STATUSES = {
    "Optimal": "optimal",
    "Stopped on time": "time_limit",
    "Stopped on iterations": "iteration_limit",
    "Stopped on difficulties": "internal_solver_error",
    "Stopped on ctrl-c": "user_interrupt",
    "Integer infeasible": "infeasible",
    "Infeasible": "infeasible",
    "Unbounded": "infeasible_or_unbounded",
}


@lru_cache
def _try_arguments(*arguments: str) -> str:
    """Return what CBC prints when it gets these arguments and no problem."""
    return run_program(PROGRAM, [*arguments, "-quit"]).output


def _list_option_names() -> list[str]:
    """Return the names from CBC's own list, in which `sec(onds)` shows how far one may be shortened."""
    listing = _try_arguments("-allCommands", "all", "-?")
    words = [word for line in listing.splitlines() if line.startswith(" ") for word in line.split()]
    return [re.sub(r"[()]", "", word) for word in words]


def _convert_option(name: str, value: Any) -> list[str]:
    """Return the arguments for one option, or raise a `BackendError` if CBC would ignore it."""
    own_name = ALIASES.get(name, name).lstrip("-")
    text = format_value(value)
    if isinstance(value, bool) or value is None or value == "":
        text = "off" if value is False else "on"
    output = _try_arguments(f"-{own_name}", text)
    if not own_name.isalnum() or re.search(UNKNOWN_NAME.format(name=own_name), output):
        if name.lower() == "mipgap":  # Calliope's own example gives it to CBC, and many models are copied from that
            warn(
                f"solver_options: CBC has no option `{name}`, so it has no effect. Use `ratioGap`.",
                BackendWarning,
                name="solver_option_unused",
            )
            return []
        known = [*_list_option_names(), "time_limit"]
        raise BackendError(f"solver_options: CBC has no option `{name}`.{nearest(name, known)}")
    # An action, such as `barrier`, does not take up the value, which CBC then tries as the next option.
    if NEEDS_MODEL in output or f"No match for {text} " in output:
        if is_switched_on(value):
            return [f"-{own_name}"]
        if is_switched_off(value):
            return []
    if NEEDS_MODEL not in output and (complaint := BAD_VALUE.search(output)):
        raise BackendError(f"solver_options: CBC's option `{name}` cannot be {value!r}: {complaint[0].strip('<; ')}.")
    return [f"-{own_name}", text]


def make_arguments(options: Mapping[str, Any]) -> list[str]:
    """Return the arguments that set `options` and solve the problem."""
    before: list[str] = []
    after: list[str] = []
    for name, value in options.items():
        (after if name in AFTER_SOLVING else before).extend(_convert_option(str(name), value))
    if not before and not after:
        return ["-solve"]
    # A file that an option names is looked for in the user's folder, and not in the one where CBC runs.
    return ["-directory", f"{Path.cwd()}{os.sep}", *before, "-solve", *after, "-directory", f".{os.sep}"]


def _read_point(path: Path) -> tuple[Array, Array] | None:
    """Return the columns' values and the rows' duals from CBC's binary file, or None if that is not complete.

    It holds the numbers of rows and of columns as two integers, and then doubles: the objective, the rows' values and
    duals, and the columns' values and duals. The text file has only eight digits.
    """
    content = path.read_bytes() if path.exists() else b""
    if len(content) < 16:
        return None
    row_count, column_count = np.frombuffer(content, np.int32, count=2).tolist()
    if len(content) != 16 + 16 * (row_count + column_count):
        return None
    numbers = np.frombuffer(content, np.float64, offset=16)
    _, row_duals, values, _ = np.split(numbers, np.cumsum([row_count, row_count, column_count]))
    return values.copy(), row_duals.copy()


def _find_time_limit(arguments: list[str]) -> float:
    """Return the seconds that the arguments allow, under any of the spellings from `-sec` to `-seconds`."""
    limit = np.inf
    for name, value in pairwise(arguments):
        if len(name) >= len("-sec") and "-seconds".startswith(name.lower()):
            limit = float(value)
    return limit if limit >= 0 else np.inf


def _read_status(headline: str, output: str, is_out_of_time: bool) -> str:
    """Return the status, from the first line of the text solution and from the log."""
    status = next((status for start, status in STATUSES.items() if headline.startswith(start)), "unknown")
    if status == "iteration_limit":  # CBC says this of every limit but the time of branch and bound
        if re.search(r"Result - Stopped on (node|solution) limit", output):
            return "terminated_by_limit"
        if is_out_of_time:
            return "time_limit"
    # Preprocessing that runs out of time claims to have found the problem infeasible.
    if (
        status == "infeasible"
        and is_out_of_time
        and headline.startswith("Integer")
        and "proven infeasible" not in output
    ):
        return "time_limit"
    return status


def _read_details(output: str) -> dict[str, Any]:
    """Return CBC's version and, if branch and bound stopped short of a proof, the gap that was left."""
    details: dict[str, Any] = {}
    if version := re.search(r"^Version: *(\S+)", output, re.MULTILINE):
        details["solver_version"] = version[1]
    if found := re.search(r"^Objective value: +(-?[\d.]+)\nLower bound: +(-?[\d.]+)", output, re.MULTILINE):
        objective, bound = float(found[1]), float(found[2])
        if objective:
            details["mip_gap"] = max(objective - bound, 0.0) / abs(objective)
    return details


def run(arguments: list[str], folder: Path, log: Log | None) -> Answer:
    """Solve the problem in `folder`, with arguments from `make_arguments`."""
    saving = ["-solution", "solution.txt", "-saveSolution", "solution.bin"]
    started = time.monotonic()
    ending = run_program(PROGRAM, ["-import", PROBLEM_FILE, *arguments, *saving, "-quit"], folder, log)
    seconds = time.monotonic() - started
    point = _read_point(folder / "solution.bin")
    if point is None or not (folder / "solution.txt").exists():
        raise BackendError(describe_failure(PROGRAM, ending))
    with (folder / "solution.txt").open(encoding="ascii", errors="replace") as file:
        headline = file.readline()
    # By default the limit is on processor time, which passes faster than the clock if there are several threads.
    if processor_time := re.search(r"Total time \(CPU seconds\): +([\d.]+)", ending.output):
        seconds = max(seconds, float(processor_time[1]))
    status = _read_status(headline, ending.output, seconds >= _find_time_limit(arguments))
    return Answer(status, *point, _read_details(ending.output))
