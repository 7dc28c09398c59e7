"""The text of the scripts that `generate_runs` writes. Every argument reaches the command as it was given."""

import re
import shlex
from dataclasses import dataclass
from subprocess import list2cmdline

from calliope_like.errors import ModelError


@dataclass(frozen=True, slots=True)
class Cluster:
    threads: int
    memory: str | None
    time: str | None


def for_cmd(argument: str) -> str:
    """Quote for the program, then escape for cmd.exe, which reads the line first and by other rules."""
    if re.search(r"[\r\n\x1a]", argument):
        raise ModelError(f"{argument!r} has a line break, which a Windows script cannot pass on.")
    return re.sub(r'[()^"<>&|]', r"^\g<0>", list2cmdline([argument])).replace("%", "%%")


def shell_script(runs: list[list[str]], more: str) -> str:
    """`more` is the user's own shell text, and is added to each command unquoted."""
    cases = [f"    {number}) {shlex.join(run)} {more}".rstrip() + "\n        ;;" for number, run in enumerate(runs, 1)]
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


def windows_script(runs: list[list[str]], more: str) -> str:
    lines = ["@echo off", "setlocal DisableDelayedExpansion", "chcp 65001 >nul", "set status=0"]
    for run in runs:
        lines += [f"{' '.join(map(for_cmd, run))} {more}".rstrip(), "if errorlevel 1 set status=1"]
    return "\r\n".join([*lines, "exit /b %status%", ""])


def job_script(kind: str, script: str, count: int, cluster: Cluster) -> str:
    """An array job for LSF (`bsub`) or Slurm (`sbatch`), each task of which calls `script` with its number."""
    if kind == "bsub":
        mark, task = "#BSUB", "LSB_JOBINDEX"
        settings = [f'-J "calliope-like[1-{count}]"', f"-n {cluster.threads}", "-r", "-o log_%I.log"]
        limits = [cluster.memory and f'-R "rusage[mem={cluster.memory}]"', cluster.time and f"-W {cluster.time}"]
    else:
        mark, task = "#SBATCH", "SLURM_ARRAY_TASK_ID"
        settings = ["-J calliope-like", f"--array=1-{count}", f"--cpus-per-task={cluster.threads}", "-o log_%a.log"]
        limits = [cluster.memory and f"--mem={cluster.memory}", cluster.time and f"--time={cluster.time}"]
    lines = [
        "#!/bin/sh",
        *(f"{mark} {setting}" for setting in (*settings, *limits) if setting),
        "",
        "# Load modules or activate an environment here, so that `calliope-like` is found.",
        "",
        f'sh {shlex.quote(script)} "${task}"',
    ]
    return "\n".join(lines) + "\n"
