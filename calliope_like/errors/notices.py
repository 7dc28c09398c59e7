"""Warnings: each has a name, by which it can be silenced. `Model` also listens to them, to keep a record."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from calliope_like.errors.lines import with_quoted_line

UNNAMED = "other"


class ModelWarning(UserWarning):
    """A notice about a model that can still be run. Its `text` is the message, and its `name` is shown with that."""

    __module__ = "calliope_like.errors"
    name: str = ""

    @property
    def text(self) -> str:
        """The message without the name."""
        return super().__str__()

    def __str__(self) -> str:
        first, line_break, rest = self.text.partition("\n")
        return f"{first} [{self.name}]{line_break}{rest}" if self.name else self.text


class BackendWarning(ModelWarning):
    """A notice about a solver or a solve."""

    __module__ = "calliope_like.errors"


class NamedMessage(str):
    """A message that brings the name of its warning with it, as that of a check does."""

    name: str = UNNAMED

    @classmethod
    def of(cls, text: str, name: str) -> "NamedMessage":
        """Return the message `text` with its name."""
        message = cls(text)
        message.name = name
        return message


def _show(warning: ModelWarning) -> None:
    warnings.warn(warning, stacklevel=3)


_ignored: ContextVar[frozenset[str]] = ContextVar("ignored", default=frozenset())
_receiver: ContextVar[Callable[[ModelWarning], None]] = ContextVar("receiver", default=_show)


def warn(message: str, category: type[ModelWarning] = ModelWarning, *, name: str | None = None) -> None:
    """Give a warning about a model, unless its name is among those to ignore.

    Parameters
    ----------
    message : str
        What to say.
    category : type
        `ModelWarning`, or a subclass of it.
    name : str, optional
        The name that is shown with the warning, and by which `ignore_warnings` silences it. By default `other`.
    """
    warning = category(with_quoted_line(str(message)))
    warning.name = name or (message.name if isinstance(message, NamedMessage) else UNNAMED)
    pass_on(warning)


def pass_on(warning: ModelWarning) -> None:
    """Give a warning that was held back, unless its name is among those to ignore."""
    if warning.name not in _ignored.get():
        _receiver.get()(warning)


def ignored_names() -> frozenset[str]:
    """Return the names of the warnings that are being ignored."""
    return _ignored.get()


@contextmanager
def ignoring(names: Iterable[str]) -> Iterator[None]:
    """Silence the warnings of these names in the block, besides those that are silenced already."""
    token = _ignored.set(_ignored.get().union(names))
    try:
        yield
    finally:
        _ignored.reset(token)


@contextmanager
def listening(*, hold_back: bool) -> Iterator[list[ModelWarning]]:
    """Yield a list that fills with the warnings of the block. With `hold_back`, they go no further than that."""
    heard: list[ModelWarning] = []
    outer = _receiver.get()

    def receive(warning: ModelWarning) -> None:
        heard.append(warning)
        if not hold_back:
            outer(warning)

    token = _receiver.set(receive)
    try:
        yield heard
    finally:
        _receiver.reset(token)
