"""Writes math as YAML laid out for people: short lists on one line, long expressions folded, room between entries."""

import textwrap
from itertools import accumulate
from typing import Any

from calliope_like.files.yaml import dump_yaml

WIDTH = 120
INDENT = "  "
PROSE_KEYS = ("description", "message")
# What a line of a folded expression may begin with, the best first.
LINE_STARTS = (("<= ", ">= ", "== ", "OR "), ("AND ", "+ ", "- ", "where=", "over="), ("* ", "/ "))


def math_as_yaml(content: dict[str, Any], heading: str) -> str:
    """Return the text of a math file, with `heading` as a comment at its top."""
    lines = textwrap.wrap(heading, WIDTH, initial_indent="# ", subsequent_indent="# ")
    for section, entries in content.items():
        lines += ["", f"{section}:"]
        was_long = False
        for position, (name, entry) in enumerate(entries.items()):
            written = _lines(name, entry, INDENT)
            if position and (was_long or len(written) > 1):
                lines.append("")
            lines += written
            was_long = len(written) > 1
    return "\n".join(lines) + "\n"


def _inline(value: Any, *, in_brackets: bool) -> str:
    """Return a value on one line. Text is quoted only where it would otherwise be read as something else."""
    if isinstance(value, dict):
        pairs = (f"{_inline(key, in_brackets=True)}: {_inline(item, in_brackets=True)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(_inline(item, in_brackets=True) for item in value) + "]"
    if not isinstance(value, str):
        return dump_yaml([value]).removeprefix("- ").strip()
    is_plain = dump_yaml([value.replace(" ", "_")]).strip() == f"- {value.replace(' ', '_')}"
    has_marks = any(mark in value for mark in (": ", " #", *(",[]{}" if in_brackets else "")))
    if is_plain and not has_marks and value == value.strip() and value[0] not in "-?":
        return value
    return "'" + value.replace("'", "''") + "'"


def _lines(key: str, value: Any, indent: str) -> list[str]:
    """Return the lines of one key and its value."""
    head = f"{indent}{_inline(key, in_brackets=False)}:"
    inner = indent + INDENT
    one_line = f"{head} {_inline(value, in_brackets=False)}"
    is_flat = not isinstance(value, dict | list) or (key != "equations" and not _has_prose(value))
    if is_flat and len(one_line) <= WIDTH:
        return [one_line]
    if isinstance(value, dict):
        return [head, *(line for name, item in value.items() for line in _lines(name, item, inner))]
    if isinstance(value, list):
        return [head, *(line for item in value for line in _item_lines(item, inner))]
    if isinstance(value, str) and " ".join(value.split()) == value:
        return [f"{head} >-", *(inner + line for line in _folded(value, WIDTH - len(inner), key in PROSE_KEYS))]
    return [one_line]


def _folded(text: str, width: int, is_prose: bool) -> list[str]:
    """Split text at spaces. An expression is split before an operator, inside as few brackets as can be."""
    if is_prose:
        return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)
    depths = list(accumulate((character in "([") - (character in ")]") for character in text))

    def badness(space: int) -> tuple[bool, int, int, int]:
        rank = next((rank for rank, starts in enumerate(LINE_STARTS) if text.startswith(starts, space + 1)), None)
        return rank is None, depths[space], rank or 0, -space

    lines = []
    start = 0
    while len(text) - start > width:
        spaces = [place for place in range(start + width // 3, start + width) if text[place] == " "]
        stop = min(spaces, key=badness) if spaces else text.find(" ", start + width)
        if stop < 0:
            break
        lines.append(text[start:stop])
        start = stop + 1
    return [*lines, text[start:]]


def _item_lines(item: Any, indent: str) -> list[str]:
    if not isinstance(item, dict):
        return [f"{indent}- {_inline(item, in_brackets=False)}"]
    first, *rest = (line for name, value in item.items() for line in _lines(name, value, indent + INDENT))
    return [f"{indent}- {first.lstrip()}", *rest]


def _has_prose(value: Any) -> bool:
    """Return whether a mapping or a list holds a sentence or an expression, which reads better on a line of its own."""
    if isinstance(value, dict | list):
        return any(map(_has_prose, value.values() if isinstance(value, dict) else value))
    return isinstance(value, str) and " " in value
