"""What a message needs to know of the run around it: how the user called, and where their data was written."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:
    from calliope_like.errors import Place


class DataPlaces(Protocol):
    """Knows where a model's data was written. An index has a label for each of some dimensions."""

    def of_value(self, name: str, index: Mapping[str, Any]) -> "Place | str | None":
        """Return where an input was given its value at `index`."""

    def of_label(self, dim: str, label: Any) -> "Place | str | None":
        """Return where a label was defined."""


_is_command: ContextVar[bool] = ContextVar("is_command", default=False)
_places: ContextVar[DataPlaces | None] = ContextVar("places", default=None)


@contextmanager
def on_command_line() -> Iterator[None]:
    """Make the messages of the block speak of flags, and not of Python's arguments."""
    token = _is_command.set(True)
    try:
        yield
    finally:
        _is_command.reset(token)


def as_called(*, python: str, command: str) -> str:
    """Return the one of two wordings that fits how the user has called: from Python, or on the command line."""
    return command if _is_command.get() else python


def option(name: str) -> str:
    """Return how a message names an option that is both a flag and an argument: `--name`, or `name=`."""
    return as_called(python=f"`{name}=`", command=f"--{name}")


@contextmanager
def pointing_into(places: DataPlaces) -> Iterator[None]:
    """Let the messages of the block point at the lines of a model's data."""
    token = _places.set(places)
    try:
        yield
    finally:
        _places.reset(token)


def place_of_value(names: Sequence[str], index: Mapping[str, Any]) -> "Place | str | None":
    """Return where the first of these inputs that was given a value at `index` got it, or None if none was."""
    places = _places.get()
    if places is None:
        return None
    return next(filter(None, (places.of_value(name, index) for name in names)), None)


def place_of_label(dim: str, label: Any) -> "Place | str | None":
    """Return where a label of a dimension was defined, if that is known."""
    places = _places.get()
    return None if places is None else places.of_label(dim, label)
