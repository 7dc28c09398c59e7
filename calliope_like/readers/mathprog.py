"""Reads the `set` and `param` statements of a data file into a `Draft`, by the dimensions that its math declares."""

from collections.abc import Callable, Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import Faults, located, nearest, option, warn
from calliope_like.files.mathprog.records import Body, Records, records_of, tabbed_records
from calliope_like.files.mathprog.tokens import (
    ASSIGN,
    CLOSE,
    COLON,
    DATA,
    DEFAULT,
    END,
    FINISH,
    OPEN,
    PARAM,
    SET,
    STAR,
    Tokens,
)
from calliope_like.files.text import read_text
from calliope_like.language.math import Component, Math
from calliope_like.mathprog.dimensions import name_in_math
from calliope_like.mathprog.recognition import is_model_file
from calliope_like.mathprog.scanner import scan
from calliope_like.mathprog.statements import parse_model
from calliope_like.readers.draft import Draft, origin_of_rows
from calliope_like.tables import Array

SECTIONS = {"set": ("dimensions", "sets"), "param": ("parameters", "lookups")}


class StatementReader:
    """Reads the statements of one data file.

    Its methods take positions of tokens: `start` is a statement's keyword, and `stop` its `;`. The codes up to `STAR`
    are punctuation, and those above it are words and numbers.
    """

    def __init__(
        self,
        draft: Draft,
        tokens: Tokens,
        skip: Callable[[str], bool],
        rename: Mapping[str, str],
        blanks: Mapping[str, str],
    ) -> None:
        self.draft = draft
        self.tokens = tokens
        self.codes = tokens.codes
        self.skip = skip
        self.rename = rename
        self.blanks = blanks
        self.faults = Faults()
        self.seen: dict[tuple[str, ...], int] = {}  # where each name, with any subscripts, was first given
        # An indexed set takes a statement for each subscript. They reach the draft as one.
        self.members: dict[str, list[Records]] = {}

    def read(self) -> None:
        """Add every statement to the draft, and raise all the faults together."""
        for start, stop in self._split_statements():
            with self.faults.caught():
                self._read_statement(start, stop)
        for name, parts in self.members.items():
            joined = Records(np.vstack([part.indices for part in parts]), np.hstack([part.values for part in parts]))
            with self.faults.caught():
                self._add(self.draft.math.components[name], joined, self.seen[(name,)])
        self.faults.raise_any()

    def _fault(self, position: int, message: str) -> None:
        self.faults.add(message, self.tokens.place(position))

    def _split_statements(self) -> Iterator[tuple[int, int]]:
        """Yield the `start` and `stop` of each statement up to `end`, and note any `;` that is missing."""
        codes, text, known = self.codes, self.tokens.text, self.draft.math.components
        keywords = np.flatnonzero((codes[:-1] == SET) | (codes[:-1] == PARAM))
        start = 0
        for stop in [*np.flatnonzero(codes == END).tolist(), len(codes)]:
            # Without this, a lost `;` would turn the next statement into members of a set.
            for inner in keywords[np.searchsorted(keywords, start + 1) : np.searchsorted(keywords, stop)].tolist():
                if codes[start] != FINISH and (codes[inner + 1] in (DEFAULT, COLON) or text(inner + 1) in known):
                    if codes[start] in (SET, PARAM, DATA):
                        self._fault(inner, f"a `;` is missing before `{text(inner)} {text(inner + 1)}`.")
                    else:
                        self._refuse_keyword(start)
                    start = inner
            if start < stop and codes[start] == FINISH:
                if (keywords > start).any():
                    warn(
                        located(self.tokens.place(start), "the statements after this `end` are not read."),
                        name="statements_skipped",
                    )
                return
            if start < stop < len(codes):
                yield start, stop
            elif start < stop and codes[start] in (SET, PARAM, DATA):
                self._fault(stop - 1, f"the file ends after `{text(stop - 1)}`, without a `;`. Is it cut short?")
            elif start < stop:
                self._refuse_keyword(start)
            start = stop + 1

    def _refuse_keyword(self, position: int) -> None:
        word = self.tokens.text(position)
        if word in ("var", "s.t.", "subject", "minimize", "maximize", "solve"):
            cause = f"`{word}` belongs in a model file. Give the data file; the equations come from the math."
            raise self.tokens.fault(position, cause)
        self._fault(position, f"expected `set` or `param`, not `{word}`.{nearest(word, SECTIONS)}")

    def _read_statement(self, start: int, stop: int) -> None:
        keyword = self.codes[start]
        if keyword == DATA and stop == start + 1:
            return
        if keyword not in (SET, PARAM):
            self._refuse_keyword(start)
            return
        if (illegal := self.tokens.illegal[self.codes[start:stop]]).any():
            position = start + int(illegal.argmax())
            word = self.tokens.text(position)
            if word == "/" and self.codes[position + 1] == STAR:
                raise self.tokens.fault(position, "the comment that begins with `/*` is not closed.")
            cause = "has a quote that is not closed" if set(word) & set("'\"") else "is no number, and needs quotes"
            raise self.tokens.fault(position, f"`{word}` {cause}.")
        if keyword == SET:
            self._read_set(start, stop)
        elif self.codes[start + 1] in (DEFAULT, COLON):
            self._read_tabbing(start, stop)
        else:
            self._read_param(start, stop)

    def _require_symbol(self, position: int, what: str) -> str:
        """Return the word or number at `position`. `what` says, for an error, what should be there."""
        if self.codes[position] <= STAR:
            raise self.tokens.fault(position, f"expected {what}, not `{self.tokens.text(position)}`.")
        return self.tokens.text(position)

    def _component(self, position: int, keyword: str) -> Component | None:
        """Return what the name at `position` means, or None if it is to be skipped."""
        written = self._require_symbol(position, f"the name of a {keyword}")
        if self.skip(written):
            return None
        math = self.draft.math
        name = name_in_math(written) if math.settings.get("standalone") else written
        name = self.rename.get(name, name)
        component = math.components.get(name)
        if component is None and name in math.inactive:
            return None
        if component is None:
            known = math.section(*SECTIONS[keyword])
            hint = nearest(name, known) or " Remove it, or declare it in math of your own."
            is_misspelt = nearest(name, known, cutoff=0.9)
            if not (math.settings.get("standalone") or is_misspelt):
                hint += f" If the study has a model file of its own, name it with {option('mathprog_model')}."
            raise self.tokens.fault(position, f"the math has no {keyword} `{written}`.{hint}")
        if component.section not in SECTIONS[keyword]:
            raise self.tokens.fault(position, f"`{written}` is one of the math's {component.section}, not a {keyword}.")
        return component

    def _require_first_time(self, position: int, name: str, *subscripts: str) -> None:
        """Refuse a set or parameter that an earlier statement has given."""
        self.draft.stated.add(name)
        earlier = self.seen.setdefault((name, *subscripts), position)
        if earlier != position:
            shown = f"{name}[{','.join(subscripts)}]" if subscripts else name
            raise self.tokens.fault(position, f"{shown} was already given on line {self.tokens.place(earlier).line}.")

    def _dims(self, component: Component, position: int, stop: int) -> tuple[str, ...]:
        """Return the dimensions of a set or parameter whose data lies between `position` and `stop`."""
        if component.section == "dimensions":
            return (component.name,)
        if component.dims is None and (self.codes[position + 1 : stop] > STAR).sum() > 1:
            raise self.tokens.fault(position, f"{component.name}: give it `dims` in the math, so that it can be read.")
        return component.dims or ()

    def _read_set(self, start: int, stop: int) -> None:
        """Read `set S := a b`, or `set S[x] := (a,b)`."""
        component = self._component(start + 1, "set")
        if component is None:
            return
        name, dims, first = component.name, self._dims(component, start + 1, stop), start + 2
        subscripts = np.zeros(0, np.int32)
        if self.codes[first] == OPEN:
            close = first + 1 + int((self.codes[first + 1 : stop + 1] <= STAR).argmax())
            if self.codes[close] != CLOSE:
                raise self.tokens.fault(close, f"{name}: expected `]`, not `{self.tokens.text(close)}`.")
            subscripts, first = np.arange(first + 1, close, dtype=np.int32), close + 1
            if not 0 < len(subscripts) < len(dims):
                raise self.tokens.fault(close, f"{name} cannot have {len(subscripts)} subscripts.")
        self._require_first_time(start + 1, name, *map(self.tokens.text, subscripts.tolist()))
        self.seen.setdefault((name,), start + 1)
        found = records_of(Body(self.tokens, first, stop, name, dims[len(subscripts) :], is_set=True))
        indices = np.hstack([np.tile(subscripts, (len(found.values), 1)), found.indices])
        self.members.setdefault(name, []).append(Records(indices, found.values))

    def _find_default(self, position: int) -> int | None:
        """Return the position of the value if `default` stands at `position`, and None otherwise."""
        if self.codes[position] != DEFAULT:
            return None
        self._require_symbol(position + 1, "a value after `default`")
        return position + 1

    def _read_param(self, start: int, stop: int) -> None:
        """Read `param P default 0 := ...`, in which the default is optional."""
        component = self._component(start + 1, "param")
        if component is None:
            return
        self._require_first_time(start + 1, component.name)
        default = self._find_default(start + 2)
        first = start + 2 if default is None else default + 1
        dims = self._dims(component, first - 1, stop)
        found = records_of(Body(self.tokens, first, stop, component.name, dims, is_set=False))
        self._add(component, found, start + 1, default)

    def _read_tabbing(self, start: int, stop: int) -> None:
        """Read `param default 0 : SET : P Q := a b vP vQ ...`, in which the default and the set are optional."""
        default = self._find_default(start + 1)
        first = start + 1 if default is None else default + 1
        if self.codes[first] != COLON:
            raise self.tokens.fault(first, f"expected `:` after the default, not `{self.tokens.text(first)}`.")
        has_set = first + 2 < stop and self.codes[first + 2] == COLON
        names = first + 3 if has_set else first + 1  # the position of the first parameter's name
        assign = names + int((self.codes[names : stop + 1] <= STAR).argmax())
        self._require_symbol(names, "the name of a param")
        if self.codes[assign] != ASSIGN:
            raise self.tokens.fault(assign, f"expected `:=` after the names, not `{self.tokens.text(assign)}`.")
        keywords = {first + 1: "set"} if has_set else {}
        keywords |= dict.fromkeys(range(names, assign), "param")
        named = {at: item for at, keyword in keywords.items() if (item := self._component(at, keyword))}
        if not named:
            return
        shapes = {at: self._dims(item, assign, stop) for at, item in named.items()}
        lead = next(iter(named))
        for position, component in named.items():
            self._require_first_time(position, component.name)
            if len(shapes[position]) != len(shapes[lead]):
                cause = f"{component.name} and {named[lead].name} differ in their number of indices."
                raise self.tokens.fault(position, cause)
        body = Body(self.tokens, assign + 1, stop, named[lead].name, shapes[lead], is_set=False)
        rows, columns = tabbed_records(body, assign - names)
        for position, component in named.items():
            if position < names:
                self.members[component.name] = [rows]
            else:
                with self.faults.caught():
                    self._add(component, columns[position - names], position, default)

    def _values(self, component: Component, positions: Array) -> Any:
        """Return the tokens at `positions` as the values of a parameter."""
        if component.dtype != "float":
            return np.asarray(self.tokens.labels(positions))
        numbers = self.tokens.numbers[self.codes[positions]]
        bad = ~np.isfinite(numbers)
        if component.name in self.blanks:
            bad &= self.tokens.words[self.codes[positions]] != self.blanks[component.name]
        if bad.any():
            position = int(positions[bad.argmax()])
            raise self.tokens.fault(position, f"{component.name}: `{self.tokens.text(position)}` is not a number.")
        return numbers

    def _add(self, component: Component, found: Records, at: int, default: int | None = None) -> None:
        """Add records to the draft. `at` is the position of the name, and `default` that of the default's value."""
        tokens, name = self.tokens, component.name
        places = np.append(found.values, at)  # without rows, row 0 is the name
        origin = origin_of_rows(tokens.place, places)
        columns = [tokens.labels(column) for column in found.indices.T] if len(found.values) else []
        if component.section == "dimensions":
            labels = np.asarray(columns[0]) if columns else np.zeros(0, object)
            if (again := pd.Index(labels).duplicated()).any():
                raise tokens.fault(places[again.argmax()], f"{name}: `{labels[again.argmax()]}` is given twice.")
            self.draft.declare(name, labels, origin)
        elif len(found.values) or default is not None or component.is_fallback:
            dims = component.dims or ()
            if component.section == "sets":
                values = np.ones(len(found.values), bool)
            else:
                values = self._values(component, found.values)
            stated = None if default is None else self._values(component, np.array([default]))[0]
            by_dim = dict(zip(dims, columns or [np.zeros(0, object)] * len(dims), strict=True))
            self.draft.add(name, by_dim, values, origin, default=stated)


def _data_tokens(path: Path, math: Math) -> Tokens:
    """Return the tokens of a data file, or those of a model file's data section, on their own lines."""
    text = read_text(path)
    if not is_model_file(path):
        return Tokens(text, str(path))
    start = scan(text, str(path)).data_offset
    if start is not None:
        return Tokens("\n" * text.count("\n", 0, start) + text[start:], str(path))
    if not math.settings.get("standalone"):
        return Tokens(text, str(path))  # its first statement that is not data is refused
    parse_model(text, str(path))  # so that data with a stray `var` is refused, and not taken for a model without data
    return Tokens("", str(path))


def fill_from_mathprog(
    draft: Draft,
    path: Path,
    skip: Collection[str] | Callable[[str], bool] = (),
    rename: Mapping[str, str] | None = None,
    blanks: Mapping[str, str] | None = None,
) -> None:
    """Add the sets and parameters of a data file to `draft`, or raise all its faults together.

    A `set` that names a dimension declares its labels. Any other set or parameter has the `dims` that `draft.math`
    declares for it; of an indexed set, `S[x] := (a,b)`, the subscripts come first. Data of a component that the math
    has switched off is passed over.

    Parameters
    ----------
    draft
        What the data is added to.
    path
        The data file.
    skip
        Names whose data is passed over, or a test for them.
    rename
        The math's name for a name in the file.
    blanks
        For a parameter, a word that stands for no value.
    """
    is_skipped = skip if callable(skip) else skip.__contains__
    StatementReader(draft, _data_tokens(path, draft.math), is_skipped, rename or {}, blanks or {}).read()
