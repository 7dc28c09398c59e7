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
