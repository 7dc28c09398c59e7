"""Names the dimension of each universe, and further ones with the same labels where a statement needs several."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from calliope_like.language.math import Math
from calliope_like.mathprog.syntax import Declaration, Operation
from calliope_like.mathprog.universes import Universe, is_plain_set

# Words that mean something else in our language, in any letter case.
KEYWORDS = ("and", "or", "not", "true", "false", "inf", "config")


def name_in_math(name: str) -> str:
    """Return what our math calls a name of a model file: the same, or with `_` after it if it is a keyword."""
    return name + "_" if name.rstrip("_").lower() in KEYWORDS else name


class Names:
    """Hands out names that nothing else in the math has."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)

    def is_free(self, name: str) -> bool:
        """Return whether `name` can still be had."""
        return name not in self._taken and name.lower() not in KEYWORDS

    def take(self, wanted: str) -> str:
        """Return `wanted`, with a number after it if it is not free."""
        name = wanted
        count = 1
        while not self.is_free(name):
            count += 1
            name = f"{wanted}_{count}"
        self._taken.add(name)
        return name


@dataclass
class Dimension:
    """The dimension of a universe. If it is exactly one of the model's sets, that is `whole_set`."""

    name: str
    universe: Universe
    whole_set: Declaration | None
    aliases: dict[str, str] = field(default_factory=dict)  # by the name that was wanted
    declared: list[str] = field(default_factory=list)  # those of its names that sets, parameters or variables are over


def _whole_set(universe: Universe, known: Collection[str]) -> Declaration | None:
    """Return the set that holds every label of a universe, if one is sure to."""
    if universe.sources:
        ranges = [item for item in universe.sets if item.body is universe.sources[0] and not item.restrictions]
        is_one_range = len(universe.sources) == 1 and isinstance(universe.sources[0], Operation)
        return ranges[0] if ranges and is_one_range and not universe.given else None
    if len(universe.given) == 1 and is_plain_set(universe.given[0]):
        return universe.given[0]
    if len(universe.roots) == 1 and (universe.roots[0].name in known or not universe.is_mixed):
        return universe.roots[0]
    return None


class Dimensions:
    """The dimensions of a translation. `known` is the math of the model's formulation, whose names are preferred."""

    def __init__(self, names: Names, known: Math | None) -> None:
        self.names = names
        self.known = known
        self.by_universe: dict[Universe, Dimension] = {}
        self.by_name: dict[str, Dimension] = {}  # the further names too

    def of(self, universe: Universe) -> Dimension:
        """Return the dimension of a universe."""
        if universe not in self.by_universe:
            whole_set = _whole_set(universe, self.known.dimensions if self.known else ())
            if whole_set:
                name = whole_set.name
            elif universe.sets:
                name = self.names.take(f"{universe.sets[0].name}_labels")
            else:
                name = self.names.take(next(filter(self.names.is_free, universe.names), "index"))
            self.by_universe[universe] = self.by_name[name] = Dimension(name, universe, whole_set)
        return self.by_universe[universe]

    def choose(self, universe: Universe, in_use: Collection[str], preferred: Iterable[str], index: str) -> str:
        """Return a dimension for an index: one that is `preferred` or the universe's own, unless they are `in_use`.

        Otherwise it is a further dimension with the same labels, which is named after the `index`.
        """
        dimension = self.of(universe)
        for name in (*preferred, dimension.name, *dimension.declared):
            if self.by_name.get(name) is dimension and name not in in_use:
                return name
        wanted = index or f"{dimension.name}_2"
        while dimension.aliases.get(wanted) in in_use:
            wanted += "_2"
        return self._alias(dimension, wanted)

    def note_declared(self, dims: Iterable[str]) -> None:
        """Prefer the dimensions of a set, a parameter or a variable from now on, since that spares slices."""
        for dim in dims:
            if dim not in self.by_name[dim].declared:
                self.by_name[dim].declared.append(dim)

    def known_dims(self, name: str, universes: list[Universe]) -> list[str]:
        """Return the dimensions that the formulation has for its component `name`, and then its further ones."""
        if self.known is None:
            return []
        component = self.known.components.get(name)
        wanted = list(component.dims or ()) if component else []
        dimensions = [self.of(universe) for universe in universes]
        for dimension in {id(item): item for item in dimensions}.values():
            sharing = [dim for dim in self.known.dimensions if self.known.root(dim) == dimension.name]
            own = [dim for dim in wanted if dim in sharing]
            count = sum(other is dimension for other in dimensions)
            for dim in list(dict.fromkeys([*own, *sharing]))[:count]:
                if dim != dimension.name and self.names.is_free(dim):
                    self._alias(dimension, dim)
                wanted.append(dim)
        return wanted

    def _alias(self, dimension: Dimension, wanted: str) -> str:
        if wanted not in dimension.aliases:
            dimension.aliases[wanted] = self.names.take(wanted)
            self.by_name[dimension.aliases[wanted]] = dimension
        return dimension.aliases[wanted]
