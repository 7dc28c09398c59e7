"""Merged math: every component with its fields filled in. Made by `layering`; read by everything that needs math."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from calliope_like.errors import Place, place_of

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
# Sections whose entries have a value when an expression names them.
VALUED_SECTIONS = ("dimensions", *INPUT_SECTIONS, "variables", "global_expressions", "postprocessed")


@dataclass(frozen=True, slots=True)
class Text:
    """An expression or condition as it was written. It is parsed only when needed."""

    source: str
    place: Place | None = None


ALWAYS = Text("True")


def text_at(raw: Mapping[str, Any], *path: str | int, default: Text = ALWAYS) -> Text:
    """Return the expression or condition at `path` in nested YAML, which may have read it as a number or a boolean."""
    value: Any = raw
    for step in path:
        value = value[int(step)] if isinstance(value, list) else (value or {}).get(step)
    return default if value is None else Text(str(value), place_of(raw, *path))


@dataclass(frozen=True, slots=True)
class Equation:
    """An expression, and the condition under which it applies."""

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
    missing number and None for missing text. `raw` holds every key as merged; the properties read the rarer ones.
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
        """Where it was last changed, or else defined."""
        return self.places[-1] if self.places else None

    @property
    def is_input(self) -> bool:
        """Whether this is a parameter, a lookup or a set."""
        return self.section in INPUT_SECTIONS

    @property
    def is_derived(self) -> bool:
        """Whether this is an input that the math works out wherever the data does not give it."""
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
    def computed_labels(self) -> tuple[dict[str, Text], ...]:
        """What gives a dimension further labels: each entry has `values`, or `from`, `to` and perhaps `step`."""
        return tuple(
            {key: text_at(entry, key) for key, text in entry.items() if text is not None}
            for entry in self.raw.get("computed_labels", ())
        )

    @property
    def required(self) -> Text | None:
        """Where an input needs a value or a default, if it says so."""
        return self.text("required") if self.raw.get("required") else None

    @property
    def is_recursive(self) -> bool:
        """Whether this is a derived input that may read its own values."""
        return bool(self.raw.get("recursive"))

    @property
    def is_fallback(self) -> bool:
        """Whether this input is derived only if the data does not give it at all."""
        return bool(self.raw.get("fallback"))

    @property
    def only_where_used(self) -> bool:
        """Whether this is a variable that exists only where a constraint, an expression or an objective has it."""
        return bool(self.raw.get("only_where_used"))

    @property
    def labels_of(self) -> str | None:
        """The dimension whose labels this dimension shares, if it has none of its own."""
        root = self.raw.get("labels_of")
        return str(root) if root else None

    @property
    def iterator(self) -> str:
        """The letter that stands for a dimension in typeset math, or "" if none is stated."""
        return str(self.raw.get("iterator", ""))

    @property
    def maximises(self) -> bool:
        """Whether this is an objective to make as large as possible."""
        return str(self.raw.get("sense", "")).startswith("max")

    @property
    def message(self) -> str:
        """What a check says when it fires, or "" if this is not a check."""
        return str(self.raw.get("message", ""))

    @property
    def checks_solution(self) -> bool:
        """Whether this is a check that runs after the solve."""
        return bool(self.raw.get("when") == "solved")

    @property
    def explains_infeasibility(self) -> bool:
        """Whether this is a check of the data that runs only when a solve ends as infeasible."""
        return bool(self.raw.get("when") == "infeasible")

    @property
    def runs_at_build(self) -> bool:
        """Whether this check runs before the solve."""
        return not (self.checks_solution or self.explains_infeasibility)

    @property
    def stops_build(self) -> bool:
        """Whether this check is an error when it fires. Otherwise it is a warning."""
        return self.runs_at_build and self.raw.get("errors", "raise") == "raise"

    @property
    def shown(self) -> tuple[Text, ...]:
        """The expressions whose values a check lists beside each index at which it fires."""
        return self.texts("show")

    @property
    def arguments(self) -> tuple[str, ...]:
        """The names of a function's arguments."""
        return tuple(self.raw.get("arguments", ()))

    @property
    def choices(self) -> Mapping[str, Mapping[str, Any]]:
        """For each argument of a function that is one of a few words, the expression that each word stands for."""
        return dict(self.raw.get("choices", {}))

    @property
    def options(self) -> dict[str, tuple[Equation, ...]]:
        """The entries that each `$name` can stand for: its sub-expressions and its slices."""
        return {**self.sub_expressions, **self.slices}

    @property
    def entries(self) -> tuple[Equation, ...]:
        """Its equations, and then the entries of its sub-expressions and slices."""
        return (*self.equations, *(entry for entries in self.options.values() for entry in entries))

    def bound(self, side: str) -> Text | None:
        """Return a variable's `min` or `max` as it was written, or None if it has no such bound."""
        if self.raw.get("bounds", {}).get(side) is None:
            return None
        return text_at(self.raw, "bounds", side)

    def text(self, key: str) -> Text:
        """Return the one expression under `key`, such as a function's `expression` or a curve's `x_values`."""
        return text_at(self.raw, key)

    def texts(self, key: str) -> tuple[Text, ...]:
        """Return every expression under `key`, which may hold one, a list or a mapping of them, or be absent."""
        value = self.raw.get(key)
        if value is None:
            return ()
        if not isinstance(value, dict | list):
            return (self.text(key),)
        steps = value if isinstance(value, dict) else range(len(value))
        return tuple(text_at(self.raw, key, step) for step in steps if value[step] is not None)

    @property
    def path(self) -> str:
        """The section and the name, such as `constraints.balance`."""
        return f"{self.section}.{self.name}"


@dataclass(frozen=True, slots=True)
class Math:
    """All layers of math, merged.

    `components` holds the active entries of `SECTIONS` by name, in the order of their first definition.
    """

    layers: tuple[Layer, ...]
    merged: dict[str, Any]  # the layers as one math file
    components: Mapping[str, Component]
    inactive: Mapping[str, Component]
    checks: Mapping[str, Component]
    functions: Mapping[str, Component]
    report: Mapping[str, Component]
    settings: Mapping[str, Any]

    def section(self, *sections: str) -> dict[str, Component]:
        """Return the active components of some sections, by name."""
        return {name: item for name, item in self.components.items() if item.section in sections}

    @property
    def inputs(self) -> dict[str, Component]:
        """The parameters, lookups and sets, by name."""
        return self.section(*INPUT_SECTIONS)

    @property
    def dimensions(self) -> dict[str, Component]:
        """The dimensions, by name."""
        return self.section("dimensions")

    def root(self, dim: str) -> str:
        """Return the dimension whose labels `dim` shares, or `dim` itself."""
        declared = self.components.get(dim)
        if declared is None or declared.labels_of is None:
            return dim
        return declared.labels_of

    @property
    def mask(self) -> Text:
        """The condition that lies under every component but the inputs."""
        return text_at(self.settings, "mask")

    @property
    def decompose_over(self) -> tuple[str, ...]:
        """The dimensions along which a decomposition splits the problem, unless it is given others."""
        named = self.settings.get("decompose_over") or ()
        return (named,) if isinstance(named, str) else tuple(named)

    @property
    def added_dimensions(self) -> tuple[str, ...]:
        """The dimensions that `add_dimensions` gives to the components."""
        return tuple(map(str, self.merged.get("add_dimensions") or ()))

    @property
    def array_rules(self) -> bool:
        """Whether missing values and absent dimensions behave as they do in arithmetic on labelled arrays."""
        return bool(self.settings.get("array_rules"))

    @property
    def slices_by_presence(self) -> bool:
        """Whether a slice by an input with gaps keeps the labels at which it is given."""
        return bool(self.settings.get("slices_by_presence"))

    @property
    def where_keeps_slices(self) -> bool:
        """Whether `where(x, c)` has only the labels that a slice left to `x`, even if `c` has them all."""
        return bool(self.settings.get("where_keeps_slices"))

    @property
    def unmasking(self) -> tuple[str, ...]:
        """The functions, besides `roll`, whose arguments an equation's mask does not reach under array rules."""
        return tuple(self.settings.get("unmasking", ("where", "select_from_lookup_arrays")))

    @property
    def exact_division(self) -> bool:
        """Whether `a / b` of two numbers is their quotient. Otherwise it is `a * (1 / b)`, which rounds twice."""
        return bool(self.settings.get("exact_division"))

    @property
    def follows(self) -> str | None:
        """The tool whose numbers this math is meant to give, if it names one."""
        tool = self.settings.get("follows")
        return str(tool) if tool else None

    @property
    def parts(self) -> list[Component]:
        """Every active entry: the components, the checks, the functions and those of the report."""
        return [*self.components.values(), *self.checks.values(), *self.functions.values(), *self.report.values()]
