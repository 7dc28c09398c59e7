"""Works components out on demand, once each, and notes what each one read. The base of `Compiler` and `Solved`."""

import time
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import pandas as pd

from calliope_like.compiler.components import blamed_on
from calliope_like.compiler.domains import Axes
from calliope_like.compiler.faults import MathError
from calliope_like.compiler.functions import lower_call
from calliope_like.compiler.lowering import Lowering
from calliope_like.compiler.plan import Plan
from calliope_like.errors import ModelError, located, warn
from calliope_like.language import tree
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import Component, Math

T = TypeVar("T")


class OnDemand:
    """A component has several facets (its extent, its value, ...), each made when it is first asked for."""

    def __init__(self, math: Math, labels: Mapping[str, pd.Index], config: Mapping[str, Any]) -> None:
        self.math, self.config = math, config
        none = pd.Index([], dtype=object)
        self.labels: Mapping[str, pd.Index] = {dim: labels.get(math.root(dim), none) for dim in math.dimensions} | {
            **labels
        }
        ordered = frozenset(name for name, dim in math.dimensions.items() if dim.is_ordered)
        self.axes = Axes({dim: len(index) for dim, index in self.labels.items()}, ordered)
        self.made: dict[tuple[str, str], Any] = {}
        self.reads: dict[str, set[str]] = defaultdict(set)  # from a component's path to the names it read
        self.seconds: dict[str, float] = defaultdict(float)  # by path, without the time of what it asked for
        self._working: list[tuple[Component, str]] = []
        self._noticed: set[str] = set()

    def facet(self, component: Component, facet: str, make: Callable[[], T]) -> T:
        key = component.path, facet
        if key not in self.made:
            if circle := [item.name for item, kind in self._working if (item.path, kind) == key]:
                names = list(dict.fromkeys(item.name for item, _ in self._working))
                trail = " -> ".join((*names[names.index(circle[0]) :], component.name))
                raise MathError(f"components refer to each other in a circle: {trail}")
            self._working.append((component, facet))
            start = time.perf_counter()
            try:
                with deep_stack(), blamed_on(component, self):  # type: ignore[arg-type]
                    self.made[key] = make()
            except RecursionError:
                cause = f"{component.path}: it is built on too long a chain of other components."
                self.made[key] = ModelError(located(component.place, cause))
            except ModelError as error:
                self.made[key] = ModelError(*error.args)
            finally:
                self._working.pop()
                elapsed = time.perf_counter() - start
                self.seconds[component.path] += elapsed
                if self._working:
                    self.seconds[self._working[-1][0].path] -= elapsed
        result: T = self.made[key]
        if isinstance(result, ModelError):
            raise ModelError(*result.args)
        return result

    def note_read(self, name: str) -> None:
        if self._working:
            self.reads[self._working[-1][0].path].add(name)

    def notice(self, message: str) -> None:
        component = self._working[-1][0]
        message = located(component.place, f"{component.path}: {message}")
        if message not in self._noticed:
            self._noticed.add(message)
            warn(message)

    def call(self, node: tree.Call, lowering: Lowering, as_truth: bool) -> Plan:
        return lower_call(node, lowering, as_truth)
