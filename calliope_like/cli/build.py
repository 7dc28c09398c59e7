"""`calliope-like build`: check and compile a model without solving it."""

from typing import TYPE_CHECKING, Any

import click

from calliope_like.cli import options, saving
from calliope_like.cli.terminal import Terminal, running

if TYPE_CHECKING:
    from calliope_like.model import Model
    from calliope_like.runs.single import BuildState


def read_step(terminal: Terminal, flags: options.Flags) -> "Model":
    """Read the model that the flags name, and describe it. The paths to save to are checked first."""
    with terminal.step("read", "Reading"):
        saving.check_paths(flags)
        model = options.read_model(flags)
    terminal.say(model.info())
    if model.runtime.scenario:
        terminal.fact("Scenario", model.runtime.scenario)
    return model


def build_step(terminal: Terminal, model: "Model") -> "BuildState":
    """Build the model, and show the size of its problem."""
    from calliope_like.cli.display import describe_problem_size

    with terminal.step("build", "Building"):
        model.build()
    assert model._built is not None
    terminal.fact("Problem", describe_problem_size(model._built.problem))
    return model._built


def save_problem(terminal: Terminal, built: "BuildState", path: str, suffix: str | None = None) -> None:
    """Save the problem as an LP or MPS file. The format goes by `suffix`, or else by that of `path`."""
    from calliope_like.backend.export import write_problem
    from calliope_like.files.writing import written_whole

    with terminal.step("save", f"Saving {path}"), written_whole(path) as temporary:
        named = temporary.with_suffix(suffix) if suffix else temporary
        write_problem(built.problem, named)
        named.replace(temporary)
    terminal.fact("Saved", path)


@click.command("build", short_help="Check and compile a model without solving it.")
@options.reading
@click.option("--profile", is_flag=True, help="Also show the time that each component took.")
@click.option("--save_lp", metavar="FILE", help="Save the problem in LP format.")
@click.option("--save_mps", metavar="FILE", help="Save the problem in MPS format.")
@click.option("--save_netcdf", metavar="FILE", help="Save the model, for `calliope-like solve`.")
@options.common
def command(**flags: Any) -> None:
    """Check and compile MODEL, and show the size of the problem by component."""
    with running(flags) as terminal:
        from calliope_like.cli.display import show_components

        model = read_step(terminal, flags)
        built = build_step(terminal, model)
        if flags["save_netcdf"]:
            with terminal.step("save", f"Saving {flags['save_netcdf']}"):
                model.to_netcdf(flags["save_netcdf"])
            terminal.fact("Saved", flags["save_netcdf"])
        if flags["save_lp"]:
            save_problem(terminal, built, flags["save_lp"])
        if flags["save_mps"]:
            save_problem(terminal, built, flags["save_mps"], suffix=".mps")
        terminal.show_timings()
        if flags["profile"] or not terminal.quiet:
            show_components(terminal, built.problem, built.compiler.seconds if flags["profile"] else None)
