"""Runs GLPK's `glpsol`: checks its options, and reads its status and its plain solution file."""

import io
import math
import re
import shutil
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from calliope_like.backend.commands.contract import PROBLEM_FILE, Answer, format_value, is_switched_off, is_switched_on
from calliope_like.backend.commands.process import Ending, Log, describe_failure, run_program
from calliope_like.errors import BackendError, nearest
from calliope_like.tables import Array

PROGRAM = "glpsol"
SOLUTION_FILE = "solution.txt"
# HiGHS's name for the time limit, and linopy's for the files, with GLPK's own.
ALIASES = {"time_limit": "tmlim", "warmstart_fn": "ini", "basis_fn": "write", "solution_fn": "output"}
# After the presolver or a limit the solution file says only "undefined", and the reason is in the log. The first
# pattern that is found counts.
STATUSES = {
    "TIME LIMIT EXCEEDED": "time_limit",
    "ITERATION LIMIT EXCEEDED": "iteration_limit",
    "RELATIVE MIP GAP TOLERANCE REACHED": "optimal",
    "HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION": "infeasible",
    "HAS NO DUAL FEASIBLE|HAS UNBOUNDED|HAS NO FEASIBLE PRIMAL/DUAL": "infeasible_or_unbounded",
    "NUMERIC(AL)? INSTABILITY|NO CONVERGENCE|Error: ": "internal_solver_error",
}


@lru_cache
def _try_arguments(*arguments: str) -> Ending:
    """Return how `glpsol` takes these arguments. It reads them in order, and stops at a bad one or at `--version`."""
    return run_program(PROGRAM, [PROBLEM_FILE, *arguments, "--version"])


def _list_options() -> dict[str, str]:
    """Return each option in the help of `glpsol` with what it takes, such as `filename`, or nothing for a switch."""
    return dict(re.findall(r"^ +(?:-\w[^,\n]*, )?--(\w+) ?(\S*)", _try_arguments("--help").output, re.MULTILINE))


def _convert_option(name: str, value: Any) -> list[str]:
    """Return the arguments for one option, or raise a `BackendError` if `glpsol` does not take it."""
    own_name = ALIASES.get(name, name).lstrip("-")
    switch = f"--{own_name}"
    alone = _try_arguments(switch)
    if "Invalid option" in alone.output:
        known = [*_list_options(), "time_limit"]
        raise BackendError(f"solver_options: GLPK has no option `{name}`.{nearest(name, known)}")
    takes = _list_options().get(own_name)
    may_be_switch = alone.exit_status == 0
    if may_be_switch and is_switched_on(value):
        return [switch]
    if may_be_switch and is_switched_off(value):
        return []
    text = format_value(value)
    if takes == "filename":  # `glpsol` runs in another folder
        text = str(Path(text).absolute())
    elif own_name == "tmlim" and isinstance(value, float) and math.isfinite(value):
        text = str(math.ceil(value))  # it takes whole seconds
    with_value = _try_arguments(switch, text)
    if with_value.exit_status != 0:
        cause = "it is a switch, so give true or false" if takes == "" else with_value.output.strip()
        raise BackendError(f"solver_options: GLPK's option `{name}` cannot be {value!r}: {cause}.")
    return [switch, text]


def make_arguments(options: Mapping[str, Any]) -> list[str]:
    """Return the arguments that set `options`."""
    return [argument for name, value in options.items() for argument in _convert_option(str(name), value)]


def _read_field(text: str, kind: str, position: int) -> Array:
    """Return one field of all the lines of a kind: `i` for the rows, `j` for the columns."""
    lines = re.findall(rf"^{kind} .*\n", text, re.MULTILINE)
    return np.loadtxt(io.StringIO("".join(lines)), usecols=position, ndmin=1)


def _read_answer(text: str, output: str) -> Answer:
    """Return the answer in a solution file, which has 15 digits where the printable report has 6.

    Its line `s` has the kind of solution, the numbers of rows and columns, the status, and the objective. The line of a
    row or a column ends in its value for the kind `mip`, and in its value and its dual for `bas` and `ipt`.
    """
    summary = re.findall(r"^s .*", text, re.MULTILINE)[0].split()
    kind, letters = summary[1], "".join(summary[4:-1])
    if letters in ("o", "ff"):  # optimal, or both primal and dual feasible
        status = "optimal"
    else:
        status = next((status for pattern, status in STATUSES.items() if re.search(pattern, output)), "unknown")

    details: dict[str, Any] = {}
    if version := re.search(r"LP/MIP Solver,? v?(\S+)", output):
        details["solver_version"] = version[1]
    if letters[0] not in "of":
        return Answer(status, None, None, details)
    if kind != "mip":
        return Answer(status, _read_field(text, "j", -2), _read_field(text, "i", -1), details)
    if gaps := re.findall(r"^\+.* ([\d.]+)% \(", output, re.MULTILINE):
        details["mip_gap"] = float(gaps[-1]) / 100
    return Answer(status, _read_field(text, "j", -1), None, details)


def run(arguments: list[str], folder: Path, log: Log | None) -> Answer:
    """Solve the problem in `folder`, with arguments from `make_arguments`."""
    arguments = list(arguments)
    copy_path = None
    if "--write" in arguments:  # it writes only one such file, so the user gets a copy of ours
        position = arguments.index("--write")
        copy_path = arguments[position + 1]
        del arguments[position : position + 2]
    ending = run_program(PROGRAM, ["--freemps", PROBLEM_FILE, "--write", SOLUTION_FILE, *arguments], folder, log)
    path = folder / SOLUTION_FILE
    text = path.read_text(encoding="ascii", errors="replace") if path.exists() else ""
    if not text.rstrip().endswith("e o f"):
        raise BackendError(describe_failure(PROGRAM, ending))
    if copy_path:
        shutil.copyfile(path, copy_path)
    return _read_answer(text, ending.output)
