"""`calliope-like convert`: write a MathProg model file as a math file."""

from pathlib import Path
from typing import Any

import click

from calliope_like.cli import options
from calliope_like.cli.terminal import running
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
        warn(f"{cause} The default of `{name}` is left out, so give it in the data.")
    heading = f"The model in {path.name}, as math for calliope-like. To run it: calliope-like run DATA --math THIS_FILE"
    return math_as_yaml(translation.content, heading)


@click.command("convert", short_help="Write a MathProg model file as a math file.")
@click.argument("model_file", metavar="MODEL_FILE")
@click.option("-o", "--output", metavar="FILE", help="The YAML file to write. By default, the text is printed.")
@click.option("--format", metavar="FORMAT", help="The formulation whose names to prefer. Default: detected.")
@options.common
def command(**flags: Any) -> None:
    """Translate the MathProg model in MODEL_FILE into YAML math that you can read, keep and change.

    It keeps the model's names, and takes its comments as descriptions. Run it with `run DATA --math FILE`.
    """
    with running(flags) as terminal:
        from calliope_like.files.writing import written_whole

        path = Path(flags["model_file"]).expanduser()
        output = flags["output"]
        if output is not None and Path(output).expanduser().resolve() == path.resolve():
            raise ModelError(f"{output}: --output would overwrite the model file itself.")
        text = _converted(path, flags["format"]).encode("utf-8")
        if output is None:
            click.echo(text, nl=False)
            return
        with written_whole(output) as temporary:
            temporary.write_bytes(text)
        terminal.fact("Saved", output)
