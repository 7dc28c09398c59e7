"""Cuts a GNU MathProg data file into tokens, held as codes into its distinct words. Read by `records`."""

import re
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError, Place, located
from calliope_like.tables import Array

# These words have the same codes in every file. Those before STAR, the "marks", give a statement its structure.
# A closing bracket has the code after that of its opening one.
FIXED_WORDS = (";", ":=", ":", "[", "]", "(", ")", "*", ".", "+", "-", "tr", "set", "param", "default", "data", "end")
END, ASSIGN, COLON, OPEN, CLOSE, LEFT, RIGHT, STAR, DOT, PLUS, MINUS, TR, SET, PARAM, DEFAULT, DATA, FINISH = range(17)

COMMENT_OR_STRING = re.compile(r"""(#[^\n]*|/\*.*?\*/|'(?:[^'\n]|'')*'|"(?:[^"\n]|"")*")""", re.DOTALL)
NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
NUMBER_WITH_COMMA = re.compile(r"(?<![^\s=])-?\d+,\d+(?![^\s;])", re.ASCII)
BRACKETED = re.compile(r"\[[^]]*]|\([^)]*\)")
SYMBOL = re.compile(r"[\w+.-]+")
# A quoted string is swapped for this mark and a serial number, so that blanks and `;` in it split nothing.
STRING_MARK = "\x01"
# Words are Python objects only this many characters at a time.
CHUNK = 2**21


def without_comments(text: str) -> tuple[str, dict[str, str]]:
    """Take out the comments, and replace each quoted string by a stand-in that is one word.

    Return the text, in which every line is where it was, and the string that each stand-in stands for.
    """
    if not any(start in text for start in "#/'\""):
        return text, {}
    parts = COMMENT_OR_STRING.split(text)  # the comments and strings are at the odd positions
    strings = {}
    replacements = {}
    for serial, part in enumerate(dict.fromkeys(parts[1::2])):
        quote = part[0]
        if quote in "'\"":
            stand_in = f"{STRING_MARK}{serial}"
            strings[stand_in] = part[1:-1].replace(2 * quote, quote)
            replacements[part] = f" {stand_in} "
        else:
            replacements[part] = " " + "\n" * part.count("\n")
    parts[1::2] = [replacements[part] for part in parts[1::2]]
    return "".join(parts), strings


def _space_out_punctuation(text: str) -> str:
    """Put blanks round punctuation. Commas mean nothing in a data section, and go."""
    for mark in ":;[]()*":
        text = text.replace(mark, f" {mark} ")
    return text.replace(" : =", " := ").replace(",", " ")


def _split_into_chunks(text: str) -> Iterator[str]:
    """Yield the text in pieces of about `CHUNK` characters, each cut where a line ends."""
    start = 0
    while start < len(text):
        line_end = text.find("\n", start + CHUNK)
        stop = len(text) if line_end < 0 else line_end + 1
        yield text[start:stop]
        start = stop


def _encode_words(text: str) -> tuple[Array, Array]:
    """Return the code of each token, and the distinct words that the codes point to, starting with `FIXED_WORDS`."""
    chunks = [
        pd.factorize(np.array(_space_out_punctuation(chunk).split(), dtype=object))
        for chunk in _split_into_chunks(text)
    ]
    # Each chunk has numbered its own words. Number them anew for the whole file.
    listed_words = np.concatenate([np.array(FIXED_WORDS, object), *(words for _, words in chunks)])
    file_codes, distinct_words = pd.factorize(listed_words)
    parts = [np.zeros(0, np.int32)]
    start = len(FIXED_WORDS)
    for chunk_codes, words in chunks:
        parts.append(file_codes[start : start + len(words)].astype(np.int32)[chunk_codes])
        start += len(words)
    return np.concatenate(parts), distinct_words


class TokenPlaces:
    """Finds the line of a token. It is apart from `Tokens`, so that a model can keep it without keeping them."""

    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file

    @cached_property
    def _line_ends(self) -> Array:
        """The number of tokens up to the end of each line. Only messages need it."""
        return np.cumsum([len(line.split()) for line in _space_out_punctuation(self.text).split("\n")])

    def lines(self, positions: Array) -> Array:
        """Return the line of each token, counted from 1."""
        return np.searchsorted(self._line_ends, positions, side="right") + 1

    def find_comma_in_number(self, place: Place) -> str | None:
        """Return a number such as `0,08` on the line at `place`, unless that line has other commas too."""
        line = BRACKETED.sub(" ", self.text.split("\n", place.line or 1)[(place.line or 1) - 1])
        numbers = NUMBER_WITH_COMMA.findall(line)
        return numbers[0] if numbers and len(numbers) == line.count(",") else None

    def __call__(self, position: int) -> Place:
        """Return the file and line of a token."""
        return Place(self.file, int(self.lines(np.array([position]))[0]))


class Tokens:
    """The tokens of a file. Token `i` is `words[codes[i]]`, and the methods take a token by that position."""

    def __init__(self, text: str, file: str) -> None:
        self.file = file
        text, self._strings = without_comments(text)
        self.codes, self.words = _encode_words(text)
        self.place = TokenPlaces(text, file)  # from the position of a token to its file and line

    def text(self, position: int) -> str:
        """Return a token as it was written, but a string without its quotes."""
        word: str = self.words[self.codes[position]]
        return self._strings.get(word, word)

    def fault(self, position: int, message: str) -> ModelError:
        """Return an error with `message` that points at a token."""
        place = self.place(position)
        if number := self.place.find_comma_in_number(place):
            message += f" The comma in `{number}` separates two items; write a number with a decimal point."
        return ModelError(located(place, message))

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
        illegal[: len(FIXED_WORDS)] = False
        illegal[illegal] = [not (word in self._strings or SYMBOL.fullmatch(word)) for word in self.words[illegal]]
        return illegal

    def _label(self, code: int) -> str:
        word: str = self.words[code]
        if self._is_number[code]:
            return f"{self.numbers[code]:.15g}"
        return self._strings.get(word, word)

    def labels(self, positions: Array) -> pd.Categorical:
        """Return tokens as labels. A number is one label however it is spelt: `1`, `01` and `1.0` are all `1`."""
        codes, used = pd.factorize(self.codes[positions])
        label_codes, labels = pd.factorize(np.array([self._label(code) for code in used], dtype=object))
        return pd.Categorical.from_codes(label_codes[codes], pd.Index(labels, dtype=object), validate=False)
