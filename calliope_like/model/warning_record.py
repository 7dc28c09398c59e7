"""Applies a model's `ignore_warnings`, and keeps the warnings that remain in `runtime.warnings`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from calliope_like.errors import ModelWarning
from calliope_like.errors.context import pointing_into
from calliope_like.errors.notices import ignoring, listening
from calliope_like.readers.definition import listed
from calliope_like.readers.source import Source

STEPS = ("read", "build", "solve")
Entry = dict[str, str]  # the `name` and the `text` of a warning


@contextmanager
def messages_about(source: Source) -> Iterator[list[ModelWarning]]:
    """Make the block's messages point at a model's own lines, and silence the warnings that the model ignores.

    Yields a list that fills with the other warnings.
    """
    ignored = listed(source.config["init"].get("ignore_warnings"))
    with ignoring(ignored), pointing_into(source.places), listening(hold_back=False) as heard:
        yield heard


def warnings_by_step(source: Source) -> dict[str, list[Entry]]:
    """Return the recorded warnings of each step. `runtime.warning_counts` says how the list divides among them."""
    remaining = list(source.runtime.get("warnings") or ())
    counts = source.runtime.get("warning_counts") or {}
    by_step = {}
    for step in STEPS:
        count = counts.get(step, 0)
        by_step[step], remaining = remaining[:count], remaining[count:]
    return by_step


def record_warnings(source: Source, step: str, heard: Sequence[ModelWarning]) -> Source:
    """Return the model with the warnings of a step in its record, and with none twice.

    Those of a build or a solve replace those of the one before. A saved model keeps those of its first reading.
    """
    by_step = warnings_by_step(source)
    entries = [{"name": warning.name, "text": warning.text} for warning in heard]
    by_step[step] = by_step[step] + entries if step == "read" else entries
    ignored = listed(source.config["init"].get("ignore_warnings"))
    every: list[Entry] = []
    counts = dict.fromkeys(STEPS, 0)
    for name in STEPS:
        for entry in by_step[name]:
            if entry not in every and entry["name"] not in ignored:
                every.append(entry)
                counts[name] += 1
    return replace(source, runtime=source.runtime | {"warnings": every, "warning_counts": counts})
