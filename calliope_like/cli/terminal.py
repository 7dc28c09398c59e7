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
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

from calliope_like.cli.options import Flags
from calliope_like.errors import ModelError, ModelWarning

if TYPE_CHECKING:
    from rich.console import Console
    from rich.text import Text

INTERRUPTED = 130


def text(content: object, style: str = "") -> "Text":
    """Return `content` as it is: never markup, and with no character that could steer the terminal."""
    from rich.text import Text

    return Text("".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in str(content)), style)


def _console(stderr: bool) -> "Console":
    from rich.console import Console

    if isinstance(stream := sys.stderr if stderr else sys.stdout, io.TextIOWrapper):
        stream.reconfigure(errors="backslashreplace")  # a redirected stream on Windows cannot take every label
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 120
    return console


def cause_of(error: BaseException) -> str:
    if isinstance(error, ModelError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"The machine ran out of memory. {error}".strip()
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return f"{type(error).__name__}: {error}\nThis is a fault in calliope-like. Run again with --debug to see where."


class Terminal(logging.Handler):
    """Results go to standard output; progress, warnings and errors to standard error."""

    def __init__(self, quiet: bool, debug: bool) -> None:
        super().__init__()
        self.quiet, self.debug = quiet, debug
        self.out, self.err = _console(stderr=False), _console(stderr=True)
        self.live = self.err.is_terminal and not (quiet or debug)
        self.seconds: dict[str, float] = {}
        self._latest = ""
        self._warned: set[str] = set()

    def say(self, line: object = "", style: str = "", *, always: bool = False) -> None:
        if always or not self.quiet:
            self.out.print(text(line, style), soft_wrap=True)

    def fact(self, title: str, content: object, style: str = "", *, always: bool = False) -> None:
        if always or not self.quiet:
            self.out.print(text(f"{title + ':':<14}") + text(content, style), soft_wrap=True)

    def complain(self, title: str, message: object, style: str) -> None:
        self.err.print(text(f"{title}: ", style) + text(message), soft_wrap=True)

    def warning(self, message: object, category: type[Warning] = ModelWarning, *_: Any, **__: Any) -> None:
        if str(message) not in self._warned and (self.debug or issubclass(category, ModelWarning)):
            self._warned.add(str(message))
            self.complain("Warning", message, "bold yellow")

    def error(self, error: BaseException) -> None:
        if self.debug:
            traceback.print_exception(error)
        self.complain("Error", cause_of(error), "bold red")

    def emit(self, record: logging.LogRecord) -> None:
        if self.debug:
            self.err.print(text(record.getMessage(), "dim"), soft_wrap=True)
        elif lines := record.getMessage().strip().splitlines():
            self._latest = " ".join(lines[-1].split())

    @contextmanager
    def step(self, name: str, doing: str) -> Iterator[None]:
        """Time a step. On a terminal, show for how long it has run and the latest that it reported."""
        started, self._latest = time.perf_counter(), ""
        with ExitStack() as stack:
            if self.live:
                from rich.live import Live
                from rich.spinner import Spinner

                spinner = Spinner("line")

                def shown() -> Spinner:
                    line = text(f"{doing} {time.perf_counter() - started:.0f} s  ") + text(self._latest, "dim")
                    line.truncate(self.err.width - 3, overflow="crop")
                    spinner.update(text=line)
                    return spinner

                stack.enter_context(Live(console=self.err, get_renderable=shown, transient=True, redirect_stdout=False))
            yield
        self.seconds[name] = self.seconds.get(name, 0.0) + time.perf_counter() - started

    def timings(self) -> None:
        self.fact("Time", ", ".join(f"{name} {seconds:.2f} s" for name, seconds in self.seconds.items()))


@contextmanager
def _listening(terminal: Terminal) -> Iterator[None]:
    logger = logging.getLogger("calliope_like")
    level = logger.level
    if terminal.live or terminal.debug:
        logger.addHandler(terminal)
        logger.setLevel(logging.DEBUG if terminal.live else logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", ModelWarning)
            warnings.showwarning = terminal.warning
            yield
    finally:
        logger.removeHandler(terminal)
        logger.setLevel(level)


@contextmanager
def _profiled(flags: Flags) -> Iterator[None]:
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
    terminal, threads = Terminal(flags["quiet"], flags["debug"]), set(threading.enumerate())
    try:
        with _listening(terminal), ExitStack() as stack:
            if flags.get("cprofile") or flags.get("profile_filename"):
                stack.enter_context(_profiled(flags))
            yield terminal
    except KeyboardInterrupt:
        terminal.complain("Stopped", "interrupted.", "bold red")
        if any(thread.is_alive() for thread in set(threading.enumerate()) - threads):
            sys.stdout.flush()
            os._exit(INTERRUPTED)  # HiGHS cannot be stopped in presolve, and Python would wait for it
        sys.exit(INTERRUPTED)
    except Exception as error:
        terminal.error(error)
        if flags["pdb"]:
            import pdb

            pdb.post_mortem(error.__traceback__)
        sys.exit(1)
