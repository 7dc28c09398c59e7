"""Errors, warnings and the places in users' files that they point to. Used by every other module."""

import difflib
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from calliope_like.errors.context import as_called as as_called
from calliope_like.errors.context import option as option
from calliope_like.errors.lines import with_quoted_line
from calliope_like.errors.notices import BackendWarning as BackendWarning
from calliope_like.errors.notices import ModelWarning as ModelWarning
from calliope_like.errors.notices import NamedMessage as NamedMessage
from calliope_like.errors.notices import warn as warn

# A `cutoff` for `nearest` where a name may well be new, and not a misspelling.
CLOSE_SPELLING = 0.7


class ModelError(Exception):
    """A fault in a model's files, data or math. Each argument is one fault."""

    def __str__(self) -> str:
        messages = [with_quoted_line(str(fault)) for fault in self.args]
        if len(messages) == 1:
            return messages[0]
        faults = "\n".join("- " + message.replace("\n", "\n  ") for message in messages)
        return f"{len(self.args)} faults:\n{faults}"


class BackendError(ModelError):
    """A fault met while handing a problem to a solver, or while solving it."""


@dataclass(frozen=True, slots=True)
class Place:
    """A file, or another source such as `override_dict`, and a line in it where one is known."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}, line {self.line}"


# Where some data is: one place for all of it, or a function from the position of a row to its place.
Origin = Place | str | Callable[[int], Place | str]


def place_at(origin: Origin, position: int) -> Place | str:
    """Return the place of the row at `position` of some data."""
    return origin(position) if callable(origin) else origin


class Key(str):
    """A mapping key that remembers where it was written, through any amount of merging."""

    place: Place | None = None

    @classmethod
    def at(cls, text: str, place: Place | None) -> "Key":
        """Return the key `text`, written at `place`."""
        key = cls(text)
        key.place = place
        return key


class KeyedMessage(str):
    """The message of a fault, with a key that is the same for every wording of that fault."""

    key: Hashable = None

    @classmethod
    def of(cls, text: str, key: Hashable) -> "KeyedMessage":
        """Return the message `text` with its key."""
        message = cls(text)
        message.key = key
        return message


def fault_key(message: str) -> Hashable:
    """Return what tells a fault from others: the key of its message, or else the message itself."""
    return message.key if isinstance(message, KeyedMessage) else message


def place_of(tree: Any, *path: str | int) -> Place | None:
    """Return where the deepest key along `path` in nested mappings and lists was written."""
    place = None
    for step in path:
        if isinstance(tree, dict) and step in tree:
            place = getattr(next(key for key in tree if key == step), "place", None) or place
        elif not (isinstance(tree, list) and isinstance(step, int) and step < len(tree)):
            break
        tree = tree[step]
    return place


def located(place: Place | str | None, message: str) -> str:
    """Return the message with its place in front, if that is known."""
    return f"{place}: {message}" if place else message


def full_stop(cause: str) -> str:
    """Return `cause` ending in a full stop, unless it ends in one already or in a question."""
    return cause if cause.endswith((".", "?")) else f"{cause}."


def nearest(name: object, known: Iterable[object], cutoff: float = 0.6) -> str:
    """Return " Did you mean ...?" for the known name closest to `name`, or nothing if none is close."""
    by_folded = {str(item).casefold(): str(item) for item in known}
    close = difflib.get_close_matches(str(name).casefold(), by_folded, n=1, cutoff=cutoff)
    return f" Did you mean `{by_folded[close[0]]}`?" if close else ""


class Faults:
    """Collects faults so that they reach the user together, each once."""

    def __init__(self) -> None:
        self.messages: dict[str, None] = {}

    def add(self, message: str, place: Place | str | None = None) -> None:
        """Note a fault, and where it is."""
        self.messages[located(place, message)] = None

    @contextmanager
    def caught(self) -> Iterator[None]:
        """Record a `ModelError` raised in the block and carry on after it."""
        try:
            yield
        except ModelError as error:
            for fault in error.args:
                self.messages[fault if isinstance(fault, str) else str(fault)] = None

    def raise_any(self) -> None:
        """Raise one `ModelError` with all the faults noted, if there are any."""
        if self.messages:
            raise ModelError(*self.messages)
