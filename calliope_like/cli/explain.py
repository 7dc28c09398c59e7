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


@click.command("explain", short_help="Show how one component applies at an index.")
@options.reading
@click.argument("component")
@click.argument("labels", metavar="[DIMENSION=LABEL]...", nargs=-1)
@click.option("--solve", is_flag=True, help="Solve first, to show values and duals too.")
@options.common
def command(**flags: Any) -> None:
    """Explain COMPONENT of MODEL: a constraint, variable, expression or input, at the labels that are given.

    It shows the files that define and change it, the equation that applies or the clause that rules it out, and the
    row with its inputs. A solved NetCDF file gives values without --solve.
    """
    with running(flags) as terminal:
        index = _parse_index(flags["labels"])
        with terminal.step("read", "Reading"):
            model = options.read_model(flags)
            explanation = model.explain(flags["component"], **index)  # a misspelt name should not cost a solve
        if flags["solve"]:
            with terminal.step("solve", "Solving"):
                model.build()
                model.solve(force=True)
            explanation = model.explain(flags["component"], **index)
        terminal.say(explanation, always=True)
