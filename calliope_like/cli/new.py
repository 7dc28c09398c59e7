"""`calliope-like new`: start a model from one of the examples."""

import shutil
from pathlib import Path
from typing import Any

import click

from calliope_like.cli import options
from calliope_like.cli.terminal import running
from calliope_like.errors import ModelError, nearest
from calliope_like.resources import shipped

# Calliope's names for its templates, where ours differ.
CALLIOPE_NAMES = {"urban_scale": "district_heating"}


def list_templates() -> list[str]:
    """Return the names of the example models."""
    return sorted(folder.name for folder in shipped("example_models").iterdir() if folder.is_dir())


def find_model_file(folder: Path) -> Path:
    """Return what to give `calliope-like run` for the example in `folder`: its main file, or else the folder."""
    for pattern in ("model.yaml", "*.txt", "*.dat", "*.xlsx"):
        if files := sorted(folder.glob(pattern)):
            return files[0]
    return folder


def _find_template(template: str) -> str:
    """Return the name of the example that `template` stands for. Dashes may stand in place of underscores."""
    known = list_templates()
    if template in known:
        return template
    name = template.replace("-", "_")
    name = CALLIOPE_NAMES.get(name, name)
    if name not in known:
        raise ModelError(f"There is no template `{template}`.{nearest(name, known)} There are: {', '.join(known)}.")
    return name


def _copy_example(name: str, folder: Path) -> None:
    example = shipped("example_models") / name
    for file in example.rglob("*"):
        if file.is_file() and "__pycache__" not in file.parts:
            copy = folder / file.relative_to(example)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)  # without its permissions: an installed file may be read-only


@click.command("new", short_help="Start a model from an example.")
@click.argument("path", type=Path)
@click.option("--template", default="power_system", show_default=True, help=f"One of {', '.join(list_templates())}.")
@options.common
def command(path: Path, template: str, **flags: Any) -> None:
    """Copy an example model to the new folder PATH."""
    with running(flags) as terminal:
        from calliope_like.files.writing import written_whole

        name = _find_template(template)
        path = path.expanduser()
        is_empty_folder = path.is_dir() and not any(path.iterdir())
        if path.exists() and not is_empty_folder:
            raise ModelError(f"{path}: it exists already. Name a new folder.")
        with written_whole(path, folder=True) as folder:
            _copy_example(name, folder)
        model = str(find_model_file(path))
        if " " in model:
            model = f'"{model}"'
        terminal.say(f"Copied the example `{name}` to {path}. To solve it:")
        terminal.say(f"  calliope-like run {model}")
