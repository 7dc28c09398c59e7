"""Reads the arguments of `Scenario.solve()`, which were written for GAMS and CPLEX.

One that changes the problem is honoured or refused. One that only tunes those programs is passed over.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from calliope_like.errors import Faults, ModelError, nearest, warn
from calliope_like.readers.definition import listed

OWN_KEYWORDS = ("extra_math", "solver", "solver_options")
PROBLEM_KEYWORDS = ("cap_comm", "foresight", "gams_args", "model_dir", "solve_args", "solve_options")
OUTPUT_KEYWORDS = ("comment", "equ_list", "quiet", "var_list")
# These name or fill GAMS's working files. `check_solution` does nothing there either: any end but optimal is an error.
IDLE_KEYWORDS = ("case", "check_solution", "record_version_packages", "use_temp_dir")
GDX_KEYWORDS = ("in_file", "out_file")
OTHER_MODEL_KEYWORDS = ("container_data", "model_file", "name")

# In lower case, as GAMS ignores case. These choose its files, and what it prints.
IDLE_GAMS_OPTIONS = {"--in", "--iter", "--out", "logoption", "lo", "logfile", "lf", "output", "o", "profile"}
IDLE_GAMS_OPTIONS |= {"limcol", "limrow", "pagesize", "ps", "pagewidth", "pw", "solprint"}
# How CPLEX looks for the optimum, and its report on an infeasible problem. message_ix and its tutorials set these.
IDLE_CPLEX_OPTIONS = {"advind", "barcrossalg", "epopt", "iis", "lpmethod"}
HIGHS_OPTION_FOR = {"reslim": "time_limit", "threads": "threads", "tilim": "time_limit"}

# The files that hold the equations of MESSAGE, within a model folder.
GAMS_FILES = ("MESSAGE_run.gms", "MESSAGE/*.gms", "includes/*.gms")


@dataclass(slots=True)
class Settings:
    """How to solve a scenario, and which items to store besides the usual ones."""

    extra_math: list[Any]
    solver: str
    solver_options: dict[str, Any]
    variables: list[str] = field(default_factory=list)
    equations: list[str] = field(default_factory=list)
    comment: str = ""
    quiet: bool = False
    foresight: float = 0


def list_math(extra_math: Any) -> list[Any]:
    """Return the names, files and dictionaries in an argument `extra_math`, which may be just one of them."""
    return [extra_math] if isinstance(extra_math, Mapping) else listed(extra_math)


def read_arguments(arguments: Mapping[str, Any], registered: Settings, gams_model: Any) -> Settings:
    """Return the `registered` settings with the `arguments` of one solve applied, or refuse all that cannot be.

    `gams_model` is message_ix's model as made without arguments, which holds what the user has set in `ixmp.config`.
    """
    solver = arguments.get("solver") or registered.solver
    settings = Settings(
        extra_math=[*registered.extra_math, *list_math(arguments.get("extra_math"))],
        solver=solver,
        solver_options=dict(registered.solver_options) if solver == registered.solver else {},
        variables=_list_words(arguments.get("var_list")),
        equations=_list_words(arguments.get("equ_list")),
        comment=arguments.get("comment") or "",
        quiet=bool(arguments.get("quiet")),
    )
    faults = Faults()
    for keyword, value in arguments.items():
        with faults.caught():
            _apply_keyword(settings, keyword, value)
    for text in _list_words(arguments.get("gams_args")) + _list_words(arguments.get("solve_args")):
        for option, value in _split_gams_options(text):
            with faults.caught():
                _apply_gams_option(settings, option, value)
    with faults.caught():
        _apply_cplex_options(settings, _configured_cplex_options() | dict(arguments.get("solve_options") or {}))
    with faults.caught():
        folder = arguments.get("model_dir") or gams_model.model_dir
        _require_unchanged_equations(Path(folder), Path(gams_model.defaults["model_dir"]))
    faults.raise_any()
    settings.solver_options |= arguments.get("solver_options") or {}
    return settings


def _list_words(value: str | Iterable[Any] | None) -> list[str]:
    if isinstance(value, str):
        return [value]
    return [] if value is None else [str(item) for item in value]


def _apply_keyword(settings: Settings, keyword: str, value: Any) -> None:
    """Apply or refuse a keyword that changes the problem, and warn of one that does not do what it says."""
    known = (*OWN_KEYWORDS, *PROBLEM_KEYWORDS, *OUTPUT_KEYWORDS, *IDLE_KEYWORDS)
    if keyword == "foresight":
        _set_foresight(settings, f"foresight={value}", value)
    elif keyword == "cap_comm":
        _switch_capacity_flows(settings, f"cap_comm={value}", value)
    elif keyword in OTHER_MODEL_KEYWORDS:
        raise ModelError(f"solve(): `{keyword}` changes what GAMS runs, and GAMS is not run. Use `extra_math` instead.")
    elif keyword in GDX_KEYWORDS:
        warn(f"solve(): `{keyword}` is passed over, as no GDX file is written.", name="argument_unused")
    elif keyword not in known:
        warn(
            f"solve(): MESSAGE has no argument `{keyword}`, so it is passed over.{nearest(keyword, known)}",
            name="argument_unused",
        )


def _set_foresight(settings: Settings, written: str, value: Any) -> None:
    try:
        settings.foresight = float(value or 0)
    except (TypeError, ValueError):
        settings.foresight = -1
    if not settings.foresight >= 0:
        raise ModelError(f"solve(): `{written}` must be a number of years, or 0 for perfect foresight.")


def _switch_capacity_flows(settings: Settings, written: str, value: Any) -> None:
    if value not in (0, 1, "0", "1"):
        raise ModelError(f"solve(): `{written}` must be 0 or 1, or in a keyword False or True.")
    settings.extra_math = [item for item in settings.extra_math if item != "cap_comm"]
    if int(value):
        settings.extra_math.insert(0, "cap_comm")  # so that the user's own math can change it


def _split_gams_options(text: str) -> list[tuple[str, str]]:
    """Return the names and values in a part of a GAMS command line, such as `lo=2 --foresight=10`."""
    pairs = re.findall(r"""([^\s=]+)(?:[\s=]+("[^"]*"|'[^']*'|\S+))?""", text)
    return [(option, value.strip("\"'")) for option, value in pairs]


def _apply_gams_option(settings: Settings, option: str, value: str) -> None:
    """Apply or refuse one option of the GAMS command line."""
    name, written = option.lower(), f"{option}={value}" if value else option
    if name == "--foresight":
        _set_foresight(settings, written, value)
    elif name == "--message_cap_comm":
        _switch_capacity_flows(settings, written, value)
    elif name in ("reslim", "threads"):
        _apply_cplex_options(settings, {name: value})
    elif name in ("logoption", "lo"):
        settings.quiet = value in ("0", "2")  # no log, or only to a file
    elif name not in IDLE_GAMS_OPTIONS:
        raise ModelError(
            f"solve(): the GAMS option `{written}` cannot be honoured, as GAMS is not run. Leave it out. Equations are "
            "changed with `extra_math`, and the solver is tuned with `solver_options`."
        )


def _configured_cplex_options() -> dict[str, Any]:
    import ixmp

    return dict(ixmp.config.get("message solve options") or {})


def _apply_cplex_options(settings: Settings, options: Mapping[str, Any]) -> None:
    """Give HiGHS the limits on time and threads, and say which other options are passed over."""
    passed_over = []
    for option, value in options.items():
        name = str(option).lower()
        if name == "feasopt" and str(value) not in ("0", "False"):
            raise ModelError(
                f"solve(): `{option}` has CPLEX relax the constraints, which is not done here. Leave it out."
            )
        if name in HIGHS_OPTION_FOR and settings.solver == "highs":
            settings.solver_options[HIGHS_OPTION_FOR[name]] = _read_limit(name, value)
        elif name not in IDLE_CPLEX_OPTIONS:
            passed_over.append(f"`{option}`")
    if passed_over:
        advice = f"To tune {settings.solver}, give its own options as `solver_options`."
        warn(
            f"solve(): these options of CPLEX are passed over: {', '.join(passed_over)}. {advice}",
            name="solver_option_unused",
        )


def _read_limit(name: str, value: Any) -> float:
    """Return a number of seconds or of threads. Below 1, the latter leaves the choice to the solver."""
    try:
        return max(int(value), 0) if name == "threads" else float(value)
    except (TypeError, ValueError):
        raise ModelError(f"solve(): `{name}` must be a number, not {value!r}.") from None


def _require_unchanged_equations(folder: Path, installed: Path) -> None:
    """Refuse a folder of GAMS files that is anything but a copy of those that message_ix installs."""
    if folder.resolve() == installed.resolve():
        return
    for original in sorted(file for pattern in GAMS_FILES for file in installed.glob(pattern)):
        copy = folder / original.relative_to(installed)
        if not copy.is_file() or copy.read_bytes().split() != original.read_bytes().split():
            cause = "differs from the file that message_ix installs" if copy.is_file() else "does not exist"
            raise ModelError(
                f"solve(): {copy} {cause}, so the model folder may hold other equations, and GAMS files are not read. "
                f"Pass model_dir={str(installed)!r} for the standard ones, with any changes as `extra_math`."
            )
