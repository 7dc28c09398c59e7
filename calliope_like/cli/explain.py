"""`calliope-like explain`: where a component comes from, how it applies at an index, and its numbers."""

from typing import Any

import click

from calliope_like.cli import options
from calliope_like.cli.terminal import running
from calliope_like.errors import ModelError


def _parse_index(pairs: tuple[str, ...]) -> dict[str, str]:
    """Return the label for each dimension, from arguments of the form `DIMENSION=LABEL`."""
    index: dict[str, str] = {}
    for pair in pairs:
        dim, equals, label = pair.partition("=")
        if not (dim and equals):
            raise ModelError(f"`{pair}` is not of the form DIMENSION=LABEL. Put a label with spaces in quotes.")
        if index.setdefault(dim, label) != label:
            raise ModelError(f"`{dim}` is given twice.")
    return index


def _sort_arguments(flags: options.Flags) -> tuple[str, tuple[str, ...]]:
    """Return the component and its labels, and note the model in `flags`. With -m or -d, MODEL may be left out."""
    model, component, labels = flags["model_file"], flags["component"], flags["labels"]
    if flags["data"] or flags["mathprog_model"]:
        if component is None:
            model, component = None, model
        elif "=" in component:
            model, component, labels = None, model, (component, *labels)
    flags["model_file"] = options.file_to_read(model, flags)
    if component is None:
        raise click.UsageError("Missing argument 'COMPONENT'.")
    return component, labels


@click.command("explain", short_help="Show how one component applies at an index.")
@click.argument("model_file", metavar="MODEL", required=False)
@options.reading_flags
@click.argument("component", metavar="COMPONENT", required=False)
@click.argument("labels", metavar="[DIMENSION=LABEL]...", nargs=-1)
@click.option("--solve", is_flag=True, help="Solve first, to show values and duals too.")
@options.common
def command(**flags: Any) -> None:
    """Explain COMPONENT of MODEL: a constraint, variable, expression or input, at the labels that are given.

    It shows the files that define and change it, the equation that applies or the clause that rules it out, and the
    row with its inputs. A solved NetCDF file gives values without --solve.
    """
    component, labels = _sort_arguments(flags)
    with running(flags) as terminal:
        index = _parse_index(labels)
        with terminal.step("read", "Reading"):
            model = options.read_model(flags)
            explanation = model.explain(component, **index)  # a misspelt name should not cost a solve
        if flags["solve"]:
            with terminal.step("solve", "Solving"):
                model.build()
                model.solve(force=True)
            explanation = model.explain(component, **index)
        terminal.say(explanation, always=True)
