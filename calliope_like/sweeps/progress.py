"""A sweep's progress bar: one line that is redrawn in a terminal or a notebook, and a line a run in a log."""

import shutil
import sys
import time
from datetime import timedelta

WIDTH = 20


class Progress:
    def __init__(self, total: int, is_shown: bool) -> None:
        self.total, self.is_shown = total, is_shown
        self.done = self.reused = self.troubled = self._drawn = 0
        self._started = time.monotonic()
        self._is_live = is_shown and (sys.stderr.isatty() or "ipykernel" in type(sys.stderr).__module__)

    def _line(self, note: str) -> str:
        filled, taken = WIDTH * self.done // self.total, timedelta(seconds=int(time.monotonic() - self._started))
        counts = ((self.reused, "done before"), (self.troubled, "not optimal"))
        facts = [f"{self.done}/{self.total}", *(f"{count} {what}" for count, what in counts if count), str(taken)]
        note = "".join(c if c.isprintable() else repr(c)[1:-1] for c in note)
        return f"[{'#' * filled:-<{WIDTH}}] {', '.join(facts)}  {note}".rstrip()

    def _draw(self, line: str, end: str = "") -> None:
        line = line[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:<{self._drawn}}", end=end, file=sys.stderr, flush=True)
        self._drawn = len(line)

    def tick(self) -> None:
        if self._is_live:
            self._draw(self._line(""))

    def clear(self) -> None:
        """Make room for a message."""
        if self._drawn:
            self._draw("", "\r")

    def advance(self, name: str, status: str, *, reused: bool = False) -> None:
        self.done, self.reused = self.done + 1, self.reused + reused
        self.troubled += status != "optimal"
        if self.is_shown and not self._is_live and (not reused or self.done == self.total):
            print(self._line("" if reused else f"{name}: {status}"), file=sys.stderr, flush=True)
        self.tick()

    def close(self) -> None:
        if self._is_live:
            self._draw(self._line(""), "\n")
