"""A sweep's progress bar: one line that is redrawn in a terminal or a notebook, and a line for each run in a log.

`rich.progress` is not used because it shows nothing in a notebook without ipywidgets, and nothing in a log until the
sweep is over.
"""

import shutil
import sys
import time
from datetime import timedelta

BAR_WIDTH = 20


class Progress:
    """Counts the runs that have ended and, if `is_shown`, shows that on standard error."""

    def __init__(self, total: int, is_shown: bool) -> None:
        self.total = total
        self.done = 0
        self.reused = 0
        self.not_optimal = 0
        self._started = time.monotonic()
        self._is_live = is_shown and (sys.stderr.isatty() or "ipykernel" in type(sys.stderr).__module__)
        self._is_logged = is_shown and not self._is_live
        self._drawn_width = 0

    def _format_bar(self) -> str:
        """Return a line such as `[#####---------------] 3/12, 1 not optimal, 0:00:07`."""
        filled = BAR_WIDTH * self.done // self.total
        facts = [f"{self.done}/{self.total}"]
        if self.reused:
            facts.append(f"{self.reused} done before")
        if self.not_optimal:
            facts.append(f"{self.not_optimal} not optimal")
        facts.append(str(timedelta(seconds=int(time.monotonic() - self._started))))
        return f"[{('#' * filled).ljust(BAR_WIDTH, '-')}] {', '.join(facts)}"

    def _redraw(self, line: str, end: str = "") -> None:
        """Write `line` over the one that is on the screen."""
        line = line[: shutil.get_terminal_size().columns - 1]
        print("\r" + line.ljust(self._drawn_width), end=end, file=sys.stderr, flush=True)
        self._drawn_width = len(line)

    def _log(self, note: str = "") -> None:
        """Print the bar on a line of its own, followed by `note` with any control characters spelt out."""
        note = "".join(character if character.isprintable() else repr(character)[1:-1] for character in note)
        print(f"{self._format_bar()}  {note}".rstrip(), file=sys.stderr, flush=True)

    def tick(self) -> None:
        """Redraw a live bar, so that its clock moves on."""
        if self._is_live:
            self._redraw(self._format_bar())

    def clear(self) -> None:
        """Erase a live bar, to make room for a message."""
        if self._drawn_width:
            self._redraw("", end="\r")

    def advance(self, name: str, status: str, *, reused: bool = False) -> None:
        """Count a run as ended. One that is `reused` from an earlier sweep is logged only if it is the last."""
        self.done += 1
        if reused:
            self.reused += 1
        if status != "optimal":
            self.not_optimal += 1
        if not self._is_logged:
            self.tick()
        elif not reused:
            self._log(f"{name}: {status}")
        elif self.done == self.total:
            self._log()

    def close(self) -> None:
        """Draw a live bar for the last time, and leave it on the screen."""
        if self._is_live:
            self._redraw(self._format_bar(), end="\n")
