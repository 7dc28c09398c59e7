"""Collects the faults and the surprises of a 0.6 model while it is rewritten, and gives out the names that it needs."""

import re
from collections.abc import Hashable
from typing import Any

from calliope_like.errors import Faults, Place, located, place_of, warn
from calliope_like.readers.definition import Tree


class Notes(Faults):
    """Faults, and surprises. A surprise is told once, however many technologies or places it applies to."""

    def __init__(self) -> None:
        super().__init__()
        self.surprises: dict[str, dict[str, None]] = {}

    def surprise(self, cause: str, place: Place | None) -> None:
        """Note something that has another effect than its author will expect."""
        self.surprises.setdefault(cause, {})[str(place or "")] = None

    def warn_of_surprises(self) -> None:
        """Give one warning for each surprise, at the first place that has it."""
        for cause, places in self.surprises.items():
            first, *others = places
            more = f" The same goes for {len(others):,} more place(s), such as {others[0]}." if others else ""
            warn(located(first, cause + more), name="older_behaviour")

    def mapping(self, tree: Tree, key: str) -> Tree:
        """Return the mapping under a key. If there is none it is empty, and anything else there is a fault."""
        value = tree.get(key)
        if not isinstance(value, dict | None):
            self.add(f"`{key}` must be a mapping of names to values, but is `{str(value)[:40]}`.", place_of(tree, key))
        return value if isinstance(value, dict) else {}

    def number(self, tree: Tree, key: str) -> float | None:
        """Return the number under a key, which may be text such as `inf`, or None if there is none."""
        value: Any = tree.get(key)
        if value is None:
            return None
        try:
            number = float(value)
        except (TypeError, ValueError, OverflowError):
            self.add(f"`{key}` must be a number, but is `{str(value)[:40]}`.", place_of(tree, key))
            return None
        return number if number == number else None


def as_identifier(text: str, kind: str) -> str:
    """Return text as a name that Calliope 0.7 takes: letters, digits and underscores, starting with a letter."""
    name = re.sub(r"_*\W[\W_]*", "_", text)
    return name if name[:1].isalpha() else f"{kind}_{name.lstrip('_')}"


class Names:
    """Gives each thing a name that nothing else of its kind has, and the same one each time that it is asked.

    With `strict`, the names of nodes and technologies are made to fit Calliope 0.7, which takes fewer than 0.6 did.
    """

    def __init__(self, *, strict: bool) -> None:
        self.strict = strict
        self.given: dict[tuple[str, Hashable], str] = {}
        self.taken: set[tuple[str, str]] = set()

    def unique(self, kind: str, thing: Hashable, wanted: str) -> str:
        """Return the name of `thing`. It is `wanted`, with a number added if another thing has that."""
        if (kind, thing) not in self.given:
            name, count = wanted, 1
            while (kind, name) in self.taken:
                count += 1
                name = f"{wanted}_{count}"
            self.given[kind, thing] = name
            self.taken.add((kind, name))
        return self.given[kind, thing]

    def label(self, kind: str, written: str, thing: Hashable = None) -> str:
        """Return the name of a `node` or a `tech`. `thing` tells it from others if the user did not write its name."""
        wanted = as_identifier(written, kind) if self.strict else str(written)
        return self.unique(kind, thing or str(written), wanted)

    def reserve(self, kind: str, written: list[str]) -> None:
        """Name those of some nodes or technologies that can keep their names, so that no other takes these."""
        for name in written:
            if not self.strict or as_identifier(name, kind) == name:
                self.label(kind, name)

    def changed(self) -> dict[str, str]:
        """Return the names of nodes and technologies that had to change, each with its new spelling."""
        labels = {thing: name for (kind, thing), name in self.given.items() if kind in ("node", "tech")}
        return {thing: name for thing, name in labels.items() if isinstance(thing, str) and thing != name}
