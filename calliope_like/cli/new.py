"""`calliope-like new`: start a model from one of the examples."""

import shutil
from pathlib import Path
from typing import Any

import click

from calliope_like.cli import options
from calliope_like.cli.terminal import running
from calliope_like.errors import ModelError, nearest
from calliope_like.resources import shipped

CALLIOPE_NAMES = {"urban_scale": "district_heating"}


def templates() -> list[str]:
    return sorted(folder.name for folder in shipped("example_models").iterdir() if folder.is_dir())


def model_in(folder: Path) -> Path:
    found = (file for pattern in ("model.yaml", "*.txt", "*.dat", "*.xlsx") for file in sorted(folder.glob(pattern)))
    return next(found, folder)


@click.command("new", short_help="Start a model from an example.")
@click.argument("path", type=Path)
@click.option("--template", default="power_system", show_default=True, help=f"One of {', '.join(templates())}.")
@options.common
def command(path: Path, template: str, **flags: Any) -> None:
    """Copy an example model to the new folder PATH."""
    with running(flags) as terminal:
        from calliope_like.files.writing import written_whole

        name = CALLIOPE_NAMES.get(template.replace("-", "_"), template)
        if name not in templates() and (name := name.replace("-", "_")) not in templates():
            known = templates()
            raise ModelError(f"There is no template `{template}`.{nearest(name, known)} There are: {', '.join(known)}.")
        if (path := path.expanduser()).exists() and not (path.is_dir() and not any(path.iterdir())):
            raise ModelError(f"{path}: it exists already. Name a new folder.")
        example = shipped("example_models") / name
        with written_whole(path, folder=True) as folder:
            for file in example.rglob("*"):
                if file.is_file() and "__pycache__" not in file.parts:
                    (copy := folder / file.relative_to(example)).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(file, copy)  # without its permissions: an installed file may be read-only
        model = str(model_in(path))
        terminal.say(f"Copied the example `{name}` to {path}. To solve it:")
        terminal.say("  calliope-like run " + (f'"{model}"' if " " in model else model))
