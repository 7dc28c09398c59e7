"""The text of the scripts that `generate_runs` writes. Every argument reaches the command as it was given."""

import re
import shlex
from dataclasses import dataclass
from subprocess import list2cmdline

from calliope_like.errors import ModelError


@dataclass(frozen=True, slots=True)
class JobResources:
    """What each task of an array job asks for. Memory and time are written as the scheduler takes them."""

    threads: int
    memory: str | None
    time: str | None


def quote_for_cmd(argument: str) -> str:
    """Quote an argument for the program, then escape it for cmd.exe, which reads it first and by other rules."""
    if re.search(r"[\r\n\x1a]", argument):
        raise ModelError(f"{argument!r} has a line break, which a Windows script cannot pass on.")
    return re.sub(r'[()^"<>&|]', r"^\g<0>", list2cmdline([argument])).replace("%", "%%")


def shell_script(runs: list[list[str]], extra_arguments: str) -> str:
    """Return a POSIX script that does one of `runs`, by number, or all of them.

    `extra_arguments` is the user's own shell text, and is added to each command unquoted.
    """
    cases = []
    for number, run in enumerate(runs, start=1):
        cases += [f"    {number}) {shlex.join(run)} {extra_arguments}".rstrip(), "        ;;"]
    lines = [
        "#!/bin/sh",
        "# With a number, does that run. Without, does them all, and fails at the end if any did.",
        "run() {",
        '    case "$1" in',
        *cases,
        f'    *) echo "There is no run $1; they go from 1 to {len(runs)}." >&2; return 2 ;;',
        "    esac",
        "}",
        'if [ "$#" -gt 0 ]; then run "$1"; exit; fi',
        "status=0 number=1",
        f'while [ "$number" -le {len(runs)} ]; do',
        '    run "$number" || status=1',
        "    number=$((number + 1))",
        "done",
        'exit "$status"',
    ]
    return "\n".join(lines) + "\n"


def windows_script(runs: list[list[str]], extra_arguments: str) -> str:
    """Return a batch file that does all of `runs`, and fails at the end if any did."""
    lines = ["@echo off", "setlocal DisableDelayedExpansion", "chcp 65001 >nul", "set status=0"]
    for run in runs:
        lines += [f"{' '.join(map(quote_for_cmd, run))} {extra_arguments}".rstrip(), "if errorlevel 1 set status=1"]
    return "\r\n".join([*lines, "exit /b %status%", ""])


def _lsf_settings(count: int, resources: JobResources) -> list[str]:
    settings = [f'-J "calliope-like[1-{count}]"', f"-n {resources.threads}", "-r", "-o log_%I.log"]
    if resources.memory:
        settings.append(f'-R "rusage[mem={resources.memory}]"')
    if resources.time:
        settings.append(f"-W {resources.time}")
    return [f"#BSUB {setting}" for setting in settings]


def _slurm_settings(count: int, resources: JobResources) -> list[str]:
    settings = ["-J calliope-like", f"--array=1-{count}", f"--cpus-per-task={resources.threads}", "-o log_%a.log"]
    if resources.memory:
        settings.append(f"--mem={resources.memory}")
    if resources.time:
        settings.append(f"--time={resources.time}")
    return [f"#SBATCH {setting}" for setting in settings]


def job_script(kind: str, script: str, count: int, resources: JobResources) -> str:
    """Return an array job for LSF (`bsub`) or Slurm (`sbatch`), each task of which calls `script` with its number."""
    if kind == "bsub":
        settings = _lsf_settings(count, resources)
        task_number = "$LSB_JOBINDEX"
    else:
        settings = _slurm_settings(count, resources)
        task_number = "$SLURM_ARRAY_TASK_ID"
    lines = [
        "#!/bin/sh",
        *settings,
        "",
        "# Load modules or activate an environment here, so that `calliope-like` is found.",
        "",
        f'sh {shlex.quote(script)} "{task_number}"',
    ]
    return "\n".join(lines) + "\n"
