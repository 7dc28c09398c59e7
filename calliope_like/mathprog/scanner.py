"""Cuts the model section of a MathProg file into tokens, and keeps its comments. Read by `parser`."""

import re
from typing import NamedTuple

from calliope_like.errors import ModelError, Place, located

LONGEST_MODEL_SECTION = 1_000_000  # tokens
TOKEN = re.compile(
    r"""(?P<space>\s+|\x1a)
    |(?P<comment>\#[^\n]*|/\*.*?\*/)
    |(?P<name>s\.t\.|[A-Za-z_]\w*)
    |(?P<number>(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?![\w]))
    |(?P<text>'(?:[^'\n]|'')*'|"(?:[^"\n]|"")*")
    |(?P<mark>\.\.|:=|<=|>=|<>|!=|==|&&|\|\||\*\*|>>|/(?!\*)|[-+*^&<>=!~.,:;()\[\]{}])
    |(?P<other>.)""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
SYNONYMS = {"&&": "and", "||": "or", "!": "not", "<>": "!=", "**": "^", "=": "=="}
RESERVED = frozenset(
    (
        *("and", "by", "cross", "diff", "div", "else", "if", "in", "Infinity"),
        *("inter", "less", "mod", "not", "or", "symdiff", "then", "union", "within"),
    )
)
END = "the end of the file"


class Token(NamedTuple):
    """A `name`, `number`, `text` or `mark`. Reserved words are marks, and each operator has one spelling."""

    kind: str
    text: str
    line: int


class Comment(NamedTuple):
    """A comment without its marks, and the lines on which it starts and ends."""

    text: str
    first_line: int
    last_line: int
    after_token: int  # how many tokens come before it


class Scanned(NamedTuple):
    """The model section. `data_offset` is where the data section starts in the text, if there is one."""

    tokens: list[Token]
    comments: list[Comment]
    data_offset: int | None


def _unreadable(text: str, start: int) -> str:
    """Say what is wrong with the character at `start`, with which no token begins."""
    if text.startswith("/*", start):
        return "the comment that begins with `/*` is not closed."
    if text[start] in "'\"":
        return "a quote is not closed on its line."
    if text[start].isdigit():
        word = re.match(r"[\w.]+", text[start : start + 40])
        return f"`{word[0] if word else ''}` is not a number. As a label it needs quotes."
    return f"the character {text[start]!r} cannot stand in a model."


def scan(text: str, file: str) -> Scanned:
    """Return the tokens up to `data;`, `end` or the end of the text. The last of them is a mark that says `END`."""
    tokens: list[Token] = []
    comments: list[Comment] = []
    data_offset = None
    line = 1
    start_of_last = 0
    for match in TOKEN.finditer(text):
        kind, word = str(match.lastgroup), match[0]
        if kind in ("space", "comment"):
            last_line = line + word.count("\n")
            if kind == "comment":
                comments.append(Comment(word[2:-2] if word[0] == "/" else word[1:], line, last_line, len(tokens)))
            line = last_line
            continue
        if kind == "other":
            raise ModelError(located(Place(file, line), _unreadable(text, match.start())))
        if len(tokens) >= LONGEST_MODEL_SECTION:
            raise ModelError(f"{file}: its model section has more than {LONGEST_MODEL_SECTION:,} words and signs.")
        if word == ";" and _ends_with_statement(tokens, ("data", "end")):
            if tokens.pop().text == "data":
                data_offset = start_of_last
            break
        if kind == "text":
            word = word[1:-1].replace(2 * word[0], word[0])
        elif kind == "mark" or word in RESERVED:
            kind, word = "mark", SYNONYMS.get(word, word)
        tokens.append(Token(kind, word, line))
        start_of_last = match.start()
    if _ends_with_statement(tokens, ("end",)):
        tokens.pop()
    return Scanned([*tokens, Token("mark", END, line)], comments, data_offset)


def _ends_with_statement(tokens: list[Token], words: tuple[str, ...]) -> bool:
    """Return whether the last token is one of `words`, and the first of its statement."""
    if not tokens or tokens[-1].kind != "name" or tokens[-1].text not in words:
        return False
    return len(tokens) == 1 or (tokens[-2].kind == "mark" and tokens[-2].text in (";", "}"))
