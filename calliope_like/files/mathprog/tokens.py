"""Cuts a GNU MathProg data file into tokens, held as codes into its distinct words. Read by `statements`."""

import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, Place, located
from calliope_like.files.text import read_text
from calliope_like.tables import Array

# These words have the same codes in every file. Those before STAR give a statement its structure.
FIXED = (";", ":=", ":", "[", "]", "(", ")", "*", ".", "+", "-", "tr", "set", "param", "default", "data", "end")
END, ASSIGN, COLON, OPEN, CLOSE, LEFT, RIGHT, STAR, DOT, PLUS, MINUS, TR, SET, PARAM, DEFAULT, DATA, FINISH = range(17)

COMMENT_OR_STRING = re.compile(r"""(#[^\n]*|/\*.*?\*/|'(?:[^'\n]|'')*'|"(?:[^"\n]|"")*")""", re.DOTALL)
NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
SYMBOL = re.compile(r"[\w+.-]+")
# A quoted string is swapped for this mark and a serial number, so that blanks and `;` in it split nothing.
QUOTED = "\x01"
# Words are Python objects only this many characters at a time.
CHUNK = 2**21


def without_comments(text: str) -> tuple[str, dict[str, str]]:
    """Return the text, with its lines where they were, and the string that each stand-in in it stands for."""
    if not any(start in text for start in "#/'\""):
        return text, {}
    parts = COMMENT_OR_STRING.split(text)
    strings, swaps = {}, {}
    for serial, found in enumerate(dict.fromkeys(parts[1::2])):
        quote = found[0]
        if quote in "'\"":
            strings[f"{QUOTED}{serial}"] = found[1:-1].replace(2 * quote, quote)
        swaps[found] = f" {QUOTED}{serial} " if quote in "'\"" else " " + "\n" * found.count("\n")
    parts[1::2] = map(swaps.__getitem__, parts[1::2])
    return "".join(parts), strings


def _spaced(text: str) -> str:
    """Put blanks round punctuation. Commas mean nothing in a data section, and go."""
    for mark in ":;[]()*":
        text = text.replace(mark, f" {mark} ")
    return text.replace(" : =", " := ").replace(",", " ")


def _chunks(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        stop = text.find("\n", start + CHUNK) + 1 or len(text)
        yield text[start:stop]
        start = stop


class Tokens:
    """Token `i` of the file is `words[codes[i]]`. Everything else here speaks of tokens by that position."""

    def __init__(self, path: Path) -> None:
        self.file = str(path)
        self._text, self._strings = without_comments(read_text(path))
        chunks = [pd.factorize(np.array(_spaced(chunk).split(), dtype=object)) for chunk in _chunks(self._text)]
        recoded, self.words = pd.factorize(np.concatenate([np.array(FIXED, object), *(words for _, words in chunks)]))
        starts = np.cumsum([len(FIXED), *(len(words) for _, words in chunks)])
        parts = [recoded[start:].astype(np.int32)[codes] for start, (codes, _) in zip(starts, chunks, strict=False)]
        self.codes: Array = np.concatenate([np.zeros(0, np.int32), *parts])

    @cached_property
    def _line_ends(self) -> Array:
        return np.cumsum([len(line.split()) for line in _spaced(self._text).split("\n")])

    def lines(self, positions: Array) -> Array:
        return np.searchsorted(self._line_ends, positions, side="right") + 1

    def place(self, position: int) -> Place:
        return Place(self.file, int(self.lines(np.array([position]))[0]))

    def text(self, position: int) -> str:
        word: str = self.words[self.codes[position]]
        return self._strings.get(word, word)

    def fault(self, position: int, message: str) -> ModelError:
        return ModelError(located(self.place(position), message))

    @cached_property
    def _is_number(self) -> Array:
        return np.fromiter(map(bool, map(NUMBER.fullmatch, self.words)), bool)

    @cached_property
    def numbers(self) -> Array:
        """The value of each word that is a number, else NaN."""
        numbers = np.full(len(self.words), np.nan)
        numbers[self._is_number] = self.words[self._is_number].astype(float)
        return numbers

    @cached_property
    def illegal(self) -> Array:
        """True for each word that is neither punctuation, a number, a symbol nor a string."""
        illegal = ~self._is_number
        illegal[: len(FIXED)] = False
        illegal[illegal] = [not (word in self._strings or SYMBOL.fullmatch(word)) for word in self.words[illegal]]
        return illegal

    def _label(self, code: int) -> str:
        word: str = self.words[code]
        return f"{self.numbers[code]:.15g}" if self._is_number[code] else self._strings.get(word, word)

    def labels(self, positions: Array) -> pd.Categorical:
        """Return tokens as labels. A number is one label however it is spelt: `1`, `01` and `1.0` are all `1`."""
        codes, used = pd.factorize(self.codes[positions])
        merged, labels = pd.factorize(np.array([self._label(code) for code in used], dtype=object))
        return pd.Categorical.from_codes(merged[codes], pd.Index(labels, dtype=object), validate=False)
