"""Finds the comment that describes each statement of a model file. Used by `statements`."""

import re
from collections import defaultdict
from itertools import takewhile
from typing import NamedTuple

from calliope_like.mathprog.scanner import Comment, Scanned
from calliope_like.mathprog.syntax import Declaration

RULE = re.compile(r"([#*=~_-])\1\1")  # a row of signs, with which headings are drawn
# A statement that is commented out shows by its punctuation.
NOT_PROSE = re.compile(RULE.pattern + r"|;\s*$|\bs\.t\.|^\s*(param|var|set|printf)\s+\w+\s*[{;]")


class Span(NamedTuple):
    """The positions of a statement's first token, and of the one after its last."""

    start: int
    stop: int


def descriptions(spans: dict[Declaration, Span], scanned: Scanned) -> dict[Declaration, str]:
    """Return the comment of each statement that has one.

    It is on the statement's last line or, failing that, on the lines directly above it. Comments directly below it
    count instead if a blank line separates them from the next statement.
    """
    tokens = scanned.tokens
    by_position = defaultdict(list)
    for comment in scanned.comments:
        by_position[comment.after_token].append(comment)
    found = {}
    for declaration, (start, stop) in spans.items():
        last_line = tokens[stop - 1].line
        earlier_line = tokens[start - 1].line if start else 0
        beside = [comment for comment in by_position[stop] if comment.first_line == last_line]
        before = [comment for comment in by_position[start] if comment.first_line > earlier_line]
        above = list(
            takewhile(lambda comment: not RULE.search(comment.text), _touching(before[::-1], tokens[start].line))
        )[::-1]
        below = _touching(by_position[stop], last_line)
        if below and stop < len(tokens) - 1 and below[-1].last_line + 1 >= tokens[stop].line:
            below = []
        if text := _prose(beside) or _prose(above) or _prose(below):
            found[declaration] = text
    return found


def _touching(comments: list[Comment], line: int) -> list[Comment]:
    """Return the first of `comments`, going away from `line`, up to a blank line."""
    touching = []
    lines = (line, line)
    for comment in comments:
        if comment.first_line > lines[1] + 1 or comment.last_line < lines[0] - 1:
            break
        touching.append(comment)
        lines = (comment.first_line, comment.last_line)
    return touching


def _prose(comments: list[Comment]) -> str:
    """Return the words of the comments that are neither headings nor code."""
    lines = [line for comment in comments for line in comment.text.splitlines() if not NOT_PROSE.search(line)]
    text = " ".join(word for line in lines for word in line.strip(" \t#*").split())
    return text if re.search(r"[^\W\d_]", text) and text.isprintable() else ""
