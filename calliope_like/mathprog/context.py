"""Where in a statement an expression stands: what its indices are, and what is known to hold there."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from calliope_like.language.tree import Node
from calliope_like.mathprog import build
from calliope_like.mathprog.syntax import Declaration, Dummy


class UntranslatableError(Exception):
    """Valid MathProg that our language cannot say, or MathProg whose types do not fit."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        self.cause = cause
        self.line = line


@dataclass(frozen=True, slots=True)
class Context:
    """`values` has what each index stands for, `dims` the dimensions in use, and `guards` the conditions that hold.

    Subscripts are checked against their domains only where there is a `statement` to blame.
    """

    statement: Declaration | None = None
    values: Mapping[Dummy, Node] = field(default_factory=dict)
    dims: tuple[str, ...] = ()
    guards: tuple[Node, ...] = ()

    def assuming(self, conditions: Iterable[Node]) -> "Context":
        """Return the context in which `conditions` hold as well."""
        return replace(self, guards=(*self.guards, *build.clauses(build.all_of(conditions))))

    def binding(self, dummy: Dummy, value: Node) -> "Context":
        """Return the context in which an index stands for `value`."""
        return replace(self, values={**self.values, dummy: value})

    def using(self, dims: Iterable[str]) -> "Context":
        """Return the context in which further dimensions are in use."""
        return replace(self, dims=(*self.dims, *dims))

    def unchecked(self) -> "Context":
        """Return the same context without checks of subscripts."""
        return replace(self, statement=None)


@dataclass(frozen=True, slots=True)
class Iteration:
    """An indexing as our language has it: new dimensions, a condition on them, and the context inside it."""

    dims: tuple[str, ...]
    condition: Node
    inside: Context


@dataclass(frozen=True, slots=True)
class Lookup:
    """Subscripts that are not sure to lie in their domain. They do where `needs` holds."""

    target: Declaration
    line: int
    needs: Node
    context: Context
