"""Shows progress and the solver's output on the console."""

import logging
import sys

__all__ = ["set_log_verbosity"]

_HANDLER = "calliope_like.console"


def _remove_console(logger: logging.Logger) -> None:
    logger.handlers = [handler for handler in logger.handlers if handler.name != _HANDLER]


def set_log_verbosity(verbosity: str | int, include_solver_output: bool = True, capture_warnings: bool = True) -> None:
    """Print log messages, with their times.

    Parameters
    ----------
    verbosity : str or int
        A level of `logging`. `info` tells of each build, solve, window and SPORES run; `debug` of each constraint.
    include_solver_output : bool
        Also print what the solver says, whatever the level.
    capture_warnings : bool
        Print warnings as log messages.

    Raises
    ------
    ValueError
        If `verbosity` is not the name of a level.
    """
    level = verbosity.upper() if isinstance(verbosity, str) else verbosity
    own = logging.getLogger("calliope_like")
    calliopes = logging.getLogger("calliope")
    of_warnings = logging.getLogger("py.warnings")
    own.setLevel(level)
    calliopes.setLevel(level)
    own.parent = calliopes  # scripts written for Calliope add their handlers to the logger of that name
    logging.getLogger("calliope_like.solver").setLevel(logging.INFO if include_solver_output else logging.WARNING)

    _remove_console(calliopes)
    _remove_console(of_warnings)
    console = logging.StreamHandler(sys.stdout)
    console.name = _HANDLER
    console.setFormatter(logging.Formatter("[%(asctime)s] %(levelname)-8s %(message)s", "%Y-%m-%d %H:%M:%S"))
    calliopes.addHandler(console)
    logging.captureWarnings(capture_warnings)
    if capture_warnings:
        of_warnings.addHandler(console)
    of_warnings.setLevel(level if capture_warnings else logging.NOTSET)
