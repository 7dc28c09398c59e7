"""Works components out on demand, once each, and notes what each one read. The base of `Compiler` and `Solved`."""

import threading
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
from calliope_like.language import messages, tree
from calliope_like.language.limits import deep_stack
from calliope_like.language.math import Component, Math

T = TypeVar("T")

# The facets that a copy keeps. The others hold plans, whose functions cannot be pickled, and are made again on demand.
COPIED_FACETS = ("columns", "rows", "value", "table", "finding")


class ScopeLock:
    """Lets one thread at a time work out facets. A copy or a pickle of it is a new lock, which nobody holds."""

    def __init__(self) -> None:
        self._lock = threading.RLock()

    def __enter__(self) -> None:
        self._lock.acquire()

    def __exit__(self, *_: object) -> None:
        self._lock.release()

    def __reduce__(self) -> tuple[Any, ...]:
        return ScopeLock, ()


class OnDemand:
    """Holds the facets of each component, such as its extent and its value. Each is made when first asked for."""

    def __init__(self, math: Math, labels: Mapping[str, pd.Index], config: Mapping[str, Any]) -> None:
        self.math = math
        self.config = config
        no_labels = pd.Index([], dtype=object)
        declared = {dim: labels.get(math.root(dim), no_labels) for dim in math.dimensions}
        self.labels: Mapping[str, pd.Index] = {**declared, **labels}
        ordered = frozenset(name for name, dim in math.dimensions.items() if dim.is_ordered)
        self.axes = Axes({dim: len(index) for dim, index in self.labels.items()}, ordered)
        self.made: dict[tuple[str, str], Any] = {}  # by a component's path and the facet
        self.reads: dict[str, set[str]] = defaultdict(set)  # from a component's path to the names it read
        self.seconds: dict[str, float] = defaultdict(float)  # by path, without the time of what it asked for
        self._working: dict[tuple[str, str], Component] = {}  # the facets that are being made, outermost first
        self._noticed: set[str] = set()
        self.lock = ScopeLock()  # lazy results may be read from several threads, as Dask does

    def __getstate__(self) -> dict[str, Any]:
        """Return what a copy or a pickle holds."""
        with self.lock:
            made = {key: facet for key, facet in self.made.items() if key[1] in COPIED_FACETS}
            return vars(self) | {"made": made, "_working": {}}

    def facet(self, component: Component, facet: str, make: Callable[[], T]) -> T:
        """Return a facet of a component, calling `make` the first time. A fault is raised again on each call."""
        key = component.path, facet
        with self.lock:
            if key not in self.made:
                self._refuse_circle(component, facet)
                self.made[key] = self._make(component, facet, make)
        result: T = self.made[key]
        if isinstance(result, ModelError):
            raise ModelError(*result.args)
        return result

    @property
    def _current(self) -> Component:
        """The component that is being compiled."""
        return next(reversed(self._working.values()))

    def _refuse_circle(self, component: Component, facet: str) -> None:
        if (component.path, facet) in self._working:
            names = list(dict.fromkeys(item.name for item in self._working.values()))
            raise MathError(messages.circle([*names[names.index(component.name) :], component.name]))

    def _make(self, component: Component, facet: str, make: Callable[[], T]) -> T | ModelError:
        """Call `make`, and book its time to the component. Return its result, or the error that it raised."""
        self._working[component.path, facet] = component
        start = time.perf_counter()
        try:
            with deep_stack(), blamed_on(component, self):  # type: ignore[arg-type]
                return make()
        except RecursionError:
            cause = f"{component.path}: it is built on too long a chain of other components."
            return ModelError(located(component.place, cause))
        except ModelError as error:
            return ModelError(*error.args)
        finally:
            self._working.popitem()
            elapsed = time.perf_counter() - start
            self.seconds[component.path] += elapsed
            if self._working:
                self.seconds[self._current.path] -= elapsed

    def note_read(self, name: str) -> None:
        """Record that the component that is being compiled depends on `name`."""
        if self._working:
            self.reads[self._current.path].add(name)

    def notice(self, message: str, name: str = "doubtful_math") -> None:
        """Warn about the component that is being compiled, once for each message."""
        component = self._current
        message = located(component.place, f"{component.path}: {message}")
        if message not in self._noticed:
            self._noticed.add(message)
            warn(message, name=name)

    def notice_difference(self, what: str) -> None:
        """Warn that the user's math is read as written, where the tool that the math follows does otherwise."""
        if self.math.follows and not self._current.shipped:
            self.notice(
                f"{what}. {self.math.follows} can read it otherwise, and give another number.",
                name="differs_from_upstream",
            )

    def is_users_problem(self) -> bool:
        """Return whether a user wrote the component that is being compiled, and it is part of the problem."""
        component = self._current
        return not component.shipped and component.section in ("constraints", "global_expressions", "objectives")

    def names_read(self) -> set[str]:
        """Return the names that the component that is being compiled has read so far."""
        return self.reads[self._current.path]

    def call(self, node: tree.Call, lowering: Lowering, as_truth: bool) -> Plan:
        """Return the plan of a call of a built-in function."""
        return lower_call(node, lowering, as_truth)
