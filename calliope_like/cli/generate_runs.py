"""`calliope-like generate_runs`: write a script that runs many scenarios, on one machine or on a cluster."""

import re
import sys
from pathlib import Path
from typing import Any

import click

from calliope_like.cli import options, scripts
from calliope_like.cli.terminal import running
from calliope_like.errors import ModelError


def _path_argument(path: Path) -> str:
    """Return a path as an argument that cannot be taken for a flag."""
    return f"./{path}" if str(path).startswith("-") else str(path)


def _list_scenarios(model_file: Path, flags: options.Flags) -> list[str]:
    """Return the scenarios that `--scenarios` names, or else those of the model and of `--override_dict`."""
    from calliope_like.files.yaml import undotted
    from calliope_like.readers.definition import section
    from calliope_like.readers.load import scenario_names

    if flags["scenarios"] is not None:
        names = [name.strip() for name in flags["scenarios"].split(";") if name.strip()]
    else:
        overrides = undotted(options.overrides_in(flags["override_dict"]) or {}, "--override_dict")
        names = list(dict.fromkeys([*scenario_names(model_file), *map(str, section(overrides, "scenarios"))]))
    if not names:
        raise ModelError(f"{model_file}: there are no scenarios or overrides to run.")
    return names


def _list_commands(model_file: Path, scenarios: list[str], override: str | None) -> list[list[str]]:
    """Return the command line of each run, as a list of arguments."""
    digits = len(str(len(scenarios)))
    commands = []
    for number, scenario in enumerate(scenarios, start=1):
        safe_name = re.sub(r"[^\w,.+-]", "_", scenario).encode()[:150].decode(errors="ignore")
        output = f"out_{number:0{digits}}_{safe_name}.nc"
        arguments = [
            "calliope-like",
            "run",
            _path_argument(model_file),
            "--scenario",
            scenario,
            "--save_netcdf",
            output,
        ]
        if override:
            arguments += ["--override_dict", override]
        commands.append(arguments)
    return commands


def _read_amount(flags: options.Flags, name: str) -> str | None:
    """Return the memory or time that the flag `name` gives. It goes into a script, so it must be a plain amount."""
    value: str | None = flags[name]
    if value is not None and not re.fullmatch(r"[0-9][\w:.-]*", value):
        raise ModelError(f"--{name}: `{value}` is not an amount such as 4000, 4G or 02:30:00.")
    return value


def _compose_scripts(kind: str, out_file: Path, runs: list[list[str]], flags: options.Flags) -> dict[Path, str]:
    """Return the text of each file to write. A cluster gets two: the job, and the script that its tasks call."""
    if kind == "windows":
        return {out_file: scripts.windows_script(runs, flags["additional_args"])}
    shell_script = scripts.shell_script(runs, flags["additional_args"])
    if kind == "bash":
        return {out_file: shell_script}
    resources = scripts.JobResources(
        threads=flags["cluster_threads"],
        memory=_read_amount(flags, "cluster_mem"),
        time=_read_amount(flags, "cluster_time"),
    )
    script_file = out_file.with_name(f"{out_file.name}.array.sh")
    job = scripts.job_script(kind, _path_argument(script_file), len(runs), resources)
    return {script_file: shell_script, out_file: job}


@click.command("generate_runs", short_help="Write a script that runs many scenarios.")
@click.argument("model_file", metavar="MODEL", type=Path)
@click.argument("out_file", metavar="OUT", type=Path)
@click.option(
    "--kind",
    type=click.Choice(["bash", "bsub", "sbatch", "windows"]),
    default="windows" if sys.platform == "win32" else "bash",
    show_default=True,
    help="A script for one machine, or an array job for LSF (bsub) or Slurm (sbatch).",
)
@click.option("--scenarios", metavar="LIST", help='Such as "a,b;c". Default: every scenario, or else every override.')
@options.override
@click.option("--additional_args", metavar="TEXT", default="", help="Added to each command as it stands.")
@click.option("--cluster_threads", type=click.IntRange(min=1), default=1, help="Cores for each run.")
@click.option("--cluster_mem", metavar="AMOUNT", help="Memory for each run, as the scheduler takes it.")
@click.option("--cluster_time", metavar="TIME", help="Time for each run, as the scheduler takes it.")
@options.common
def command(model_file: Path, out_file: Path, kind: str, **flags: Any) -> None:
    """Write to OUT a script that runs scenarios of MODEL, and saves each as out_<number>_<scenario>.nc."""
    with running(flags) as terminal:
        from calliope_like.files.writing import written_whole

        if out_file.resolve() == model_file.resolve():
            raise ModelError(f"{out_file}: that would overwrite the model itself.")
        options.overrides_in(flags["override_dict"])  # a fault in it shows now, not once for each run
        runs = _list_commands(model_file, _list_scenarios(model_file, flags), flags["override_dict"])
        files = _compose_scripts(kind, out_file, runs, flags)
        for path, content in files.items():
            with written_whole(path) as temporary:
                temporary.write_text(content, encoding="utf-8", newline="")
                temporary.chmod(0o755)
        terminal.say(f"Wrote {len(runs):,} runs to {' and '.join(map(str, files))}. Start them from this folder.")
