"""`calliope-like generate_runs`: write a script that runs many scenarios, on one machine or on a cluster."""

import re
import sys
from pathlib import Path
from typing import Any

import click

from calliope_like.cli import options, scripts
from calliope_like.cli.terminal import running
from calliope_like.errors import ModelError


def _not_a_flag(path: Path) -> str:
    return f"./{path}" if str(path).startswith("-") else str(path)


def _scenarios(model_file: Path, flags: options.Flags) -> list[str]:
    from calliope_like.files.yaml import undotted
    from calliope_like.readers.definition import section
    from calliope_like.readers.load import scenario_names

    if flags["scenarios"] is not None:
        names = [name.strip() for name in flags["scenarios"].split(";") if name.strip()]
    else:
        more = undotted(options.overrides_in(flags["override_dict"]) or {}, "--override_dict")
        names = list(dict.fromkeys([*scenario_names(model_file), *map(str, section(more, "scenarios"))]))
    if not names:
        raise ModelError(f"{model_file}: there are no scenarios or overrides to run.")
    return names


def _runs(model_file: Path, names: list[str], override: str | None) -> list[list[str]]:
    runs = []
    for number, name in enumerate(names, start=1):
        tag = re.sub(r"[^\w,.+-]", "_", name).encode()[:150].decode(errors="ignore")
        saved = f"out_{number:0{len(str(len(names)))}}_{tag}.nc"
        run = ["calliope-like", "run", _not_a_flag(model_file), "--scenario", name, "--save_netcdf", saved]
        runs.append([*run, "--override_dict", override] if override else run)
    return runs


def _limit(flags: options.Flags, name: str) -> str | None:
    value: str | None = flags[name]
    if value is not None and not re.fullmatch(r"[0-9][\w:.-]*", value):
        raise ModelError(f"--{name}: `{value}` is not an amount such as 4000, 4G or 02:30:00.")
    return value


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
        runs, more = _runs(model_file, _scenarios(model_file, flags), flags["override_dict"]), flags["additional_args"]
        if kind in ("bash", "windows"):
            files = {out_file: (scripts.shell_script if kind == "bash" else scripts.windows_script)(runs, more)}
        else:
            cluster = scripts.Cluster(
                flags["cluster_threads"], _limit(flags, "cluster_mem"), _limit(flags, "cluster_time")
            )
            script = out_file.with_name(f"{out_file.name}.array.sh")
            job = scripts.job_script(kind, _not_a_flag(script), len(runs), cluster)
            files = {script: scripts.shell_script(runs, more), out_file: job}
        for path, content in files.items():
            with written_whole(path) as temporary:
                temporary.write_text(content, encoding="utf-8", newline="")
                temporary.chmod(0o755)
        terminal.say(f"Wrote {len(runs):,} runs to {' and '.join(map(str, files))}. Start them from this folder.")
