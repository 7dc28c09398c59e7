"""What a command prints while it runs, and how it ends: progress, warnings, errors and the exit status."""

import io
import logging
import os
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

from calliope_like.cli.options import Flags, warnings_to_ignore
from calliope_like.errors import ModelError, ModelWarning
from calliope_like.errors.context import on_command_line
from calliope_like.errors.notices import ignoring

if TYPE_CHECKING:
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

INTERRUPTED = 130  # the exit status that shells give a program stopped by Ctrl-C
SECONDS_BETWEEN_LINES = 15.0


def _escape_control_character(character: str) -> str:
    """Return a character as it is if it is printable or a line feed, and else as Python would write it in a string."""
    if character.isprintable() or character == "\n":
        return character
    return repr(character)[1:-1]


def literal_text(content: object, style: str = "") -> "Text":
    """Return `content` as it is: never markup, and with no character that could steer the terminal."""
    from rich.text import Text

    return Text("".join(map(_escape_control_character, str(content))), style)


def _open_console(stderr: bool) -> "Console":
    """Return a console on standard error or standard output that adds no markup or highlighting of its own."""
    from rich.console import Console

    stream = sys.stderr if stderr else sys.stdout
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")  # a redirected stream on Windows cannot take every label
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 120
    return console


def cause_of(error: BaseException) -> str:
    """Return an error in words for the user. One that no input explains is named as a fault of this program."""
    if isinstance(error, ModelError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"The machine ran out of memory. {error}".strip()
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return f"{type(error).__name__}: {error}\nThis is a fault in calliope-like. Run again with --debug to see where."


class Terminal(logging.Handler):
    """Prints for a command: results to standard output, and progress, warnings and errors to standard error.

    It is also the handler of the package's log, which is where a step reports its progress.
    """

    def __init__(self, quiet: bool, debug: bool) -> None:
        super().__init__()
        self.quiet = quiet
        self.debug = debug
        self.out = _open_console(stderr=False)
        self.err = _open_console(stderr=True)
        self.live = self.err.is_terminal and not (quiet or debug)  # whether a step shows a spinner
        self.seconds: dict[str, float] = {}  # the time that each kind of step has taken
        self._latest_log_line = ""
        self._progress_time = 0.0  # when the step began, or its progress was last printed
        self._warned: set[str] = set()

    def say(self, line: object = "", style: str = "", *, always: bool = False) -> None:
        """Print a line of output. With `--quiet` it is left out, unless `always`."""
        if always or not self.quiet:
            self.out.print(literal_text(line, style), soft_wrap=True)

    def fact(self, title: str, content: object, style: str = "", *, always: bool = False) -> None:
        """Print a line such as `Status:  optimal`, aligned with the others. `always` is as in `say`."""
        if always or not self.quiet:
            self.out.print(literal_text(f"{title + ':':<14}") + literal_text(content, style), soft_wrap=True)

    def complain(self, title: str, message: object, style: str) -> None:
        """Print `title: message` to standard error, with the title in `style`."""
        self.err.print(literal_text(f"{title}: ", style) + literal_text(message), soft_wrap=True)

    def show_warning(self, message: object, category: type[Warning] = ModelWarning, *_: Any, **__: Any) -> None:
        """Print a warning once. Those of other libraries show only with `--debug`.

        The other arguments let it stand in for `warnings.showwarning`.
        """
        if str(message) not in self._warned and (self.debug or issubclass(category, ModelWarning)):
            self._warned.add(str(message))
            self.complain("Warning", message, "bold yellow")

    def error(self, error: BaseException) -> None:
        """Print an error, and with `--debug` its traceback."""
        if self.debug:
            traceback.print_exception(error)
        self.complain("Error", cause_of(error), "bold red")

    def emit(self, record: logging.LogRecord) -> None:
        """Take a record of the log: print it with `--debug`, and else keep its last line for the spinner.

        Where there is no spinner, as in a batch job, the progress of a long solve is printed now and then.
        """
        is_due = hasattr(record, "progress") and time.perf_counter() - self._progress_time >= SECONDS_BETWEEN_LINES
        if self.debug or (is_due and not self.live):
            self._progress_time = time.perf_counter()
            self.err.print(literal_text(record.getMessage(), "dim"), soft_wrap=True)
        elif lines := record.getMessage().strip().splitlines():
            self._latest_log_line = " ".join(lines[-1].split())

    def _spinner(self, doing: str, started: float) -> "Live":
        """Return a display of what is being done, for how long it has run, and the latest line of its log."""
        from rich.live import Live
        from rich.spinner import Spinner

        spinner = Spinner("line")

        def update() -> Spinner:
            line = literal_text(f"{doing} {time.perf_counter() - started:.0f} s  ")
            line += literal_text(self._latest_log_line, "dim")
            line.truncate(self.err.width - 3, overflow="crop")
            spinner.update(text=line)
            return spinner

        return Live(console=self.err, get_renderable=update, transient=True, redirect_stdout=False)

    @contextmanager
    def step(self, name: str, doing: str) -> Iterator[None]:
        """Time the block under `name`. On a terminal, show a spinner with the words `doing` while it runs."""
        started = self._progress_time = time.perf_counter()
        self._latest_log_line = ""
        with self._spinner(doing, started) if self.live else nullcontext():
            yield
        self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - started

    def show_timings(self) -> None:
        """Print the time that each kind of step has taken."""
        self.fact("Time", ", ".join(f"{name} {seconds:.2f} s" for name, seconds in self.seconds.items()))


@contextmanager
def _routing_messages_to(terminal: Terminal) -> Iterator[None]:
    """Send the block's warnings and progress to `terminal`, and with `--debug` the solver's log too."""
    logger = logging.getLogger("calliope_like" if terminal.debug else "calliope_like.progress")
    level = logger.level
    if terminal.debug or not terminal.quiet:
        logger.addHandler(terminal)
        logger.setLevel(logging.DEBUG if terminal.live else logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ModelWarning)
            warnings.showwarning = terminal.show_warning
            yield
    finally:
        logger.removeHandler(terminal)
        logger.setLevel(level)


@contextmanager
def _profiling(flags: Flags) -> Iterator[None]:
    """Run the block under cProfile. Save the data to `--profile_filename`, or else print the slowest calls."""
    import cProfile
    import pstats

    from calliope_like.files.writing import check_writable, written_whole

    if file := flags["profile_filename"]:
        check_writable(file)
    profile = cProfile.Profile()
    try:
        with profile:
            yield
    finally:
        if file:
            with written_whole(file) as temporary:
                profile.dump_stats(temporary)
        else:
            pstats.Stats(profile, stream=sys.stdout).sort_stats("cumulative").print_stats(25)


@contextmanager
def running(flags: Flags) -> Iterator[Terminal]:
    """Run a command's work, turning any fault into a message and exit status 1."""
    terminal = Terminal(flags["quiet"], flags["debug"])
    threads_before = set(threading.enumerate())
    try:
        with _routing_messages_to(terminal), on_command_line(), ExitStack() as stack:
            stack.enter_context(ignoring(warnings_to_ignore(flags)))
            if flags.get("cprofile") or flags.get("profile_filename"):
                stack.enter_context(_profiling(flags))
            yield terminal
    except KeyboardInterrupt:
        terminal.complain("Stopped", "interrupted.", "bold red")
        if any(thread.is_alive() for thread in set(threading.enumerate()) - threads_before):
            sys.stdout.flush()
            os._exit(INTERRUPTED)  # HiGHS cannot be stopped in presolve, and Python would wait for it
        sys.exit(INTERRUPTED)
    except Exception as error:
        terminal.error(error)
        if flags["pdb"]:
            import pdb

            pdb.post_mortem(error.__traceback__)
        sys.exit(1)
