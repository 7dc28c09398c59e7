"""`calliope-like convert`: write an older model in today's spelling, or a MathProg model file as a math file."""

import shutil
from pathlib import Path
from typing import Any

import click

from calliope_like.cli import options
from calliope_like.cli.terminal import Terminal, running
from calliope_like.errors import ModelError, warn


def _converted(path: Path, format: str | None) -> str:
    """Return the YAML for a model file. Its formulation, which only settles names, is detected unless it is named."""
    from calliope_like.mathprog.writing import math_as_yaml
    from calliope_like.readers import registry
    from calliope_like.readers.detection import detect_formulation
    from calliope_like.readers.model_file import read_model_file, translate_for

    stated = None if format is None else registry.find_formulation(format)
    if format is not None and stated is None:
        raise ModelError(f"There is no format `{format}`.{registry.suggest_formulation(format)}")
    model = read_model_file(path)
    translation = translate_for(detect_formulation(path, stated), model)
    for name, cause in translation.without_default.items():
        warn(f"{cause} The default of `{name}` is left out, so give it in the data.", name="not_converted")
    heading = f"The model in {path.name}, as math for calliope-like. To run it: calliope-like run DATA --math THIS_FILE"
    return math_as_yaml(translation.content, heading)


def _convert_mathprog(path: Path, output: str | None, format: str | None, terminal: Terminal) -> None:
    from calliope_like.files.writing import written_whole

    if output is not None and Path(output).expanduser().resolve() == path.resolve():
        raise ModelError(f"{output}: --output would overwrite the model file itself.")
    text = _converted(path, format).encode("utf-8")
    if output is None:
        click.echo(text, nl=False)
        return
    with written_whole(output) as temporary:
        temporary.write_bytes(text)
    terminal.fact("Saved", output)


def _require_new_folder(output: str) -> None:
    """Refuse a folder that cannot be written, or that holds anything."""
    from calliope_like.files.writing import check_writable

    check_writable(output, folder=True)
    target = Path(output).expanduser()
    if target.is_dir() and any(target.iterdir()):
        raise ModelError(f"{output}: this folder is not empty, and `convert` overwrites nothing. Name a new one.")


def _convert_model(path: Path, output: str | None, terminal: Terminal) -> None:
    from calliope_like.files.writing import written_whole
    from calliope_like.readers import registry

    if output is None:
        raise ModelError(f"{path}: a model is converted into several files, so name a new folder with --output.")
    _require_new_folder(output)
    converted = next(filter(None, (formulation.convert(path) for formulation in registry.all_formulations())), None)
    if converted is None:
        raise ModelError(f"{path}: there is nothing to convert, as this model has no spellings of an earlier release.")
    _require_new_folder(output)  # converting can take a while
    with written_whole(output, folder=True) as temporary:
        for name, content in converted.files.items():
            (temporary / name).parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, str):
                (temporary / name).write_bytes(content.encode("utf-8"))
            else:
                shutil.copyfile(content, temporary / name)
    for title, fact in converted.facts.items():
        terminal.fact(title, fact)
    terminal.fact("Saved", output)


@click.command("convert", short_help="Write an older model in today's spelling, or MathProg as a math file.")
@click.argument("model_file", metavar="MODEL_FILE")
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    help="For a YAML model, the new folder to write. For MathProg, the YAML file; by default, the text is printed.",
)
@click.option(
    "--format", metavar="FORMAT", help="For MathProg, the formulation whose names to prefer. Default: detected."
)
@options.common
def command(**flags: Any) -> None:
    """Write the model in MODEL_FILE anew, as files that you can read, keep and change.

    A YAML model of an earlier release becomes a folder in today's spelling, with its overrides and scenarios.

    A MathProg model becomes YAML math. It keeps the model's names, and takes its comments as descriptions. Run it with
    `run DATA --math FILE`.
    """
    with running(flags) as terminal:
        from calliope_like.readers.detection import find_model_file

        path = Path(flags["model_file"]).expanduser()
        if model := find_model_file(path, is_yaml=False):
            _convert_model(model, flags["output"], terminal)
        else:
            _convert_mathprog(path, flags["output"], flags["format"], terminal)
