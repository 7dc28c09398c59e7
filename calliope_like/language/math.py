"""Merged math: every component with its fields filled in. Made by `layering`; read by everything that needs math."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from calliope_like.errors import Place

INPUT_SECTIONS = ("parameters", "lookups", "sets")
SECTIONS = (
    "dimensions",
    *INPUT_SECTIONS,
    "variables",
    "global_expressions",
    "constraints",
    "piecewise_constraints",
    "objectives",
    "postprocessed",
)
# Sections whose entries cannot be referred to by name in an expression, and so may reuse a component's name.
SIDE_SECTIONS = ("checks", "functions", "report")


@dataclass(frozen=True, slots=True)
class Text:
    """An expression or condition as it was written. It is parsed only when needed."""

    source: str
    place: Place | None = None


ALWAYS = Text("True")


@dataclass(frozen=True, slots=True)
class Equation:
    expression: Text
    where: Text = ALWAYS


@dataclass(frozen=True, slots=True)
class Layer:
    """One math file, imports included, or one dictionary. `shipped` math is not validated again at run time."""

    name: str
    content: dict[str, Any]
    shipped: bool = False


@dataclass(frozen=True, slots=True)
class Component:
    """One named entry of a section. Fields that its section does not have keep their defaults.

    `dims` is `foreach`, or an input's declared dimensions (None where the data decides). `default` is NaN for a
    missing number and None for missing text. `raw` holds every key as merged, the rarer ones included.
    """

    name: str
    section: str
    raw: Mapping[str, Any]
    places: tuple[Place, ...] = ()  # where it was defined, then each place that changed it
    shipped: bool = False  # no user's layer touched it
    active: bool = True
    dims: tuple[str, ...] | None = None
    dtype: str = "float"
    default: Any = float("nan")
    where: Text = ALWAYS
    equations: tuple[Equation, ...] = ()
    sub_expressions: Mapping[str, tuple[Equation, ...]] = field(default_factory=dict)
    slices: Mapping[str, tuple[Equation, ...]] = field(default_factory=dict)

    @property
    def place(self) -> Place | None:
        return self.places[-1] if self.places else None

    @property
    def is_input(self) -> bool:
        return self.section in INPUT_SECTIONS

    @property
    def is_derived(self) -> bool:
        """An input that the math works out wherever the data does not give it."""
        return self.is_input and (bool(self.equations) or "where" in self.raw)

    @property
    def title(self) -> str:
        """The title for people, or "" if there is none."""
        return str(self.raw.get("title", ""))

    @property
    def description(self) -> str:
        """The description, or "" if there is none."""
        return str(self.raw.get("description", ""))

    @property
    def unit(self) -> str:
        """The unit as it was written, or "" if there is none."""
        return str(self.raw.get("unit", ""))

    @property
    def is_integer(self) -> bool:
        """Whether this is a variable that takes whole numbers only."""
        return bool(self.raw.get("domain") == "integer")

    @property
    def is_ordered(self) -> bool:
        """Whether this is a dimension whose labels have an order, as times do."""
        return bool(self.raw.get("ordered"))

    @property
    def fixed_labels(self) -> tuple[Any, ...] | None:
        """The labels that the math itself gives a dimension, or None if it leaves them to the data."""
        return tuple(self.raw["labels"]) if "labels" in self.raw else None

    @property
    def allowed_values(self) -> tuple[Any, ...] | None:
        """The only values that a lookup may take (`one_of`), or None if it takes any."""
        return tuple(self.raw["one_of"]) if "one_of" in self.raw else None

    @property
    def pivot_dim(self) -> str | None:
        """For a lookup that is written as a list of labels, the dimension of those labels."""
        dim = self.raw.get("pivot_values_to_dim")
        return str(dim) if dim else None

    @property
    def resample_method(self) -> str | None:
        """How an input's steps are merged into longer ones: `mean`, `sum` or `first`. None if it is not stated."""
        method = self.raw.get("resample_method")
        return str(method) if method else None

    @property
    def path(self) -> str:
        return f"{self.section}.{self.name}"


@dataclass(frozen=True, slots=True)
class Math:
    """`components` holds the active entries of `SECTIONS` by name, in the order of their first definition."""

    layers: tuple[Layer, ...]
    merged: dict[str, Any]  # the layers as one math file
    components: Mapping[str, Component]
    inactive: Mapping[str, Component]
    checks: Mapping[str, Component]
    functions: Mapping[str, Component]
    report: Mapping[str, Component]
    settings: Mapping[str, Any]

    def section(self, *sections: str) -> dict[str, Component]:
        return {name: item for name, item in self.components.items() if item.section in sections}

    @property
    def inputs(self) -> dict[str, Component]:
        return self.section(*INPUT_SECTIONS)

    @property
    def dimensions(self) -> dict[str, Component]:
        return self.section("dimensions")

    def root(self, dim: str) -> str:
        """Return the dimension whose labels `dim` shares, or `dim` itself."""
        declared = self.components.get(dim)
        return str(declared.raw.get("labels_of", dim)) if declared else dim
