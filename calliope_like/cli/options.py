"""The flags that several commands share, and what is made of them."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from calliope_like.errors import ModelError

if TYPE_CHECKING:
    from calliope_like.model import Model

F = TypeVar("F", bound=Callable[..., Any])
Flags = dict[str, Any]


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    """Return one decorator that applies several, so that commands can share a group of flags."""

    def decorate(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


override = click.option("--override_dict", metavar="YAML", help="Changes to the model: YAML text, or a YAML file.")
extra_math = click.option(
    "--math", metavar="FILE", multiple=True, help="Math to add, such as my.yaml or milp. May be repeated."
)


def file_to_read(model: str | None, flags: Flags) -> str:
    """Return what is to be read: MODEL or, as glpsol has it, the file after -d, or else that after -m."""
    data = flags.get("data") or ()
    if len(data) + (model is not None) > 1:
        raise click.UsageError("Give one model or data file, as MODEL or after -d. Join several data files into one.")
    chosen = model or next(iter(data), None) or flags.get("mathprog_model")
    if chosen is None:
        raise click.UsageError("Missing argument 'MODEL'.")
    return str(chosen)


model_argument = click.argument(
    "model_file",
    metavar="MODEL",
    required=False,
    callback=lambda context, _, model: file_to_read(model, context.params),
)
# They are eager, so that they are known by the time that MODEL is looked at.
glpsol_flags = together(
    click.option(
        "-m",
        "--mathprog_model",
        metavar="FILE",
        is_eager=True,
        help="A MathProg model file, whose equations take the place of the formulation's.",
    ),
    click.option(
        "-d", "--data", metavar="FILE", multiple=True, is_eager=True, help="The data, in place of MODEL, as for glpsol."
    ),
)
reading_flags = together(
    glpsol_flags,
    click.option("--scenario", metavar="NAMES", help="Scenarios or overrides to apply, separated by commas."),
    override,
    extra_math,
    click.option(
        "--format",
        "--model_format",
        "format",
        metavar="FORMAT",
        help="calliope (or yaml), osemosys, osemosys-muio, message, energyrt, mathprog, netcdf, or an installed "
        "formulation. Default: detected.",
    ),
    click.option("--otoole_config", metavar="FILE", help="The otoole configuration of an OSeMOSYS folder or workbook."),
)
reading = together(model_argument, reading_flags)
solving = together(
    click.option("--solver", metavar="NAME", help="The solver, in place of the model's own choice."),
    click.option(
        "--solver_option", metavar="NAME=VALUE", multiple=True, help="Such as time_limit=600. May be repeated."
    ),
    click.option(
        "--decompose/--no_decompose",
        default=None,
        help="Solve a long time series in blocks, to within 0.1 % of the optimum. Default: as the model says.",
    ),
    click.option(
        "--decompose_option",
        metavar="NAME=VALUE",
        multiple=True,
        help="Decompose with this gap, time_limit, block_length, dimension or workers. May be repeated.",
    ),
    click.option(
        "--foresight",
        metavar="YEARS",
        type=click.FloatRange(min=0),
        help="Decide each period while seeing only this many years ahead.",
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Decompose, and solve the blocks on this Dask cluster."),
    click.option("--save_netcdf", metavar="FILE", help="Save the whole model and its results."),
    click.option("--save_csv", metavar="FOLDER", help="Save CSV files in a new folder."),
    click.option("--allow_overwrite", is_flag=True, help="Let --save_csv write into a folder that has files."),
    click.option("--save_excel", metavar="FILE", help="Save a MESSAGEix model's results as an ixmp workbook."),
    click.option("--save_iamc", metavar="FILE", help="Save a MESSAGEix model's results as an IAMC table."),
    click.option(
        "--save_as",
        metavar="FORMAT FILE",
        nargs=2,
        multiple=True,
        help="Save the results in a format that the model's formulation provides. May be repeated.",
    ),
    click.option("--save_report", metavar="FILE", help="Save charts of the results as one HTML file."),
    click.option("--save_logs", metavar="FOLDER", help="Save the solver's log there."),
    click.option(
        "--diagnose_for",
        metavar="SECONDS",
        type=click.FloatRange(min=0),
        default=20,
        help="How long to look for why a model is infeasible or unbounded. Default: 20; 0 skips it.",
    ),
    click.option(
        "--fail_when_infeasible/--no_fail_when_infeasible",
        default=True,
        help="Whether a solve that does not end optimal gives exit status 1. Default: it does.",
    ),
)
profiling = together(
    click.option("--profile", "cprofile", is_flag=True, help="Run under Python's profiler, and print what it found."),
    click.option("--profile_filename", metavar="FILE", help="Save the profiler's data instead of printing it."),
)
common = together(
    click.option(
        "--ignore_warnings", metavar="NAMES", multiple=True, help="Warnings not to show, separated by commas."
    ),
    click.option("--quiet", is_flag=True, help="Print only warnings, errors and the outcome."),
    click.option("--debug", is_flag=True, help="Print the solver's log, and the traceback of an error."),
    click.option("--pdb", is_flag=True, help="Open Python's debugger at an error."),
)


def warnings_to_ignore(flags: Flags) -> list[str]:
    """Return the names that `--ignore_warnings` was given, each time that it was."""
    return [name.strip() for text in flags["ignore_warnings"] for name in text.split(",") if name.strip()]


def overrides_in(text: str | None) -> dict[str, Any] | None:
    """Return what `--override_dict` gives: the content of a YAML file, or YAML text."""
    from calliope_like.files.yaml import load_yaml, parse_yaml

    if text is None:
        return None
    with suppress(OSError):  # YAML text can be too long for a file name
        if Path(text).is_file():
            return load_yaml(Path(text))
    overrides = parse_yaml(text, "--override_dict")
    if not isinstance(overrides, dict | None):
        raise ModelError(f"--override_dict: `{text}` is neither a file nor YAML such as `{{a.b: 1, a.c: 2}}`.")
    return overrides


def read_model(flags: Flags) -> "Model":
    """Read the model that the flags of `reading` name."""
    from calliope_like.model import read

    return read(
        flags["model_file"],
        flags.get("format"),
        flags.get("scenario"),
        overrides_in(flags.get("override_dict")),
        [Path(item) if Path(item).is_file() else item for item in flags["math"]] or None,
        flags.get("otoole_config"),
        flags.get("mathprog_model"),
    )


def _parse_pairs(flags: Flags, flag: str) -> dict[str, Any]:
    """Return what a flag of the form NAME=VALUE was given, each time that it was."""
    from calliope_like.files.yaml import plain_scalar

    pairs = {}
    for text in flags[flag]:
        name, equals, value = text.partition("=")
        if not (name and equals):
            raise ModelError(f"--{flag}: `{text}` is not of the form NAME=VALUE.")
        pairs[name.strip()] = plain_scalar(value.strip())
    return pairs


def _decomposition_settings(flags: Flags) -> dict[str, Any]:
    """Return the keywords for `Model.solve` that the flags of a decomposition give."""
    from calliope_like.language.schema import validate

    options = _parse_pairs(flags, "decompose_option")
    if flags["decompose"] is False and (options or flags["scheduler"]):
        raise ModelError("--no_decompose cannot go with --decompose_option or --scheduler.")
    if isinstance(options.get("dimension"), str):
        options["dimension"] = [name.strip() for name in options["dimension"].split(",")]
    validate({"config": {"solve": {"decompose": options}}}, "model", "--decompose_option")
    settings = {"decompose": options or flags["decompose"], "scheduler": flags["scheduler"]}
    return {name: value for name, value in settings.items() if value is not None}


def solve_settings(flags: Flags, model: "Model") -> dict[str, Any]:
    """Return the keywords for `Model.solve`. Solver options add to the model's, unless the solver changes."""
    settings = {name: flags[name] for name in ("solver", "save_logs") if flags[name]}
    if flags["foresight"] is not None:
        settings["foresight"] = flags["foresight"]
    if flags["solver_option"]:
        own = model.config.solve
        options = own.solver_options.model_dump() if flags["solver"] in (None, own.solver) else {}
        settings["solver_options"] = options | _parse_pairs(flags, "solver_option")
    return settings | _decomposition_settings(flags)
