"""The scores with which SPORES steers a run away from the designs before it. One score for each `flow_cap`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.faults import index_text
from calliope_like.errors import BackendError, ModelError, nearest, warn
from calliope_like.tables import Array, Table
from calliope_like.tables.cells import spread

CAPACITY = "flow_cap"
SCORE = "spores_score"
INCREMENT = 1000.0
# Under `evolving_average`, a capacity that stays at its average scores the reciprocal of this.
LEAST_CHANGE = 0.001


class Scoring:
    """Works out the scores of each run. Its arrays have one entry for each cell of `domain`, that of `flow_cap`.

    `settings` is `config.solve.spores`, with a seed.
    """

    def __init__(self, compiler: Compiler, settings: Mapping[str, Any]) -> None:
        math = compiler.math
        if CAPACITY not in math.section("variables") or SCORE not in math.inputs:
            raise ModelError(f"SPORES needs the variable `{CAPACITY}` and the parameter `{SCORE}` in the math.")
        self.compiler = compiler
        self.settings = settings
        self.domain = compiler.domain(math.components[CAPACITY]).flat()
        self.initial = np.full(self.domain.count, np.nan_to_num(math.components[SCORE].default))
        increment = math.inputs.get("spores_score_increment")
        self.increment = INCREMENT if increment is None else float(increment.default)
        self.tracked = self._find_tracked(settings["tracking_parameter"])
        self.limits = self._find_limits() if settings["scoring_algorithm"] == "relative_deployment" else None

    def _given_rows(self, name: str) -> Table | None:
        """Return the rows that an input has a value in, or None if there are none."""
        component = self.compiler.math.inputs.get(name)
        table = self.compiler.input_table(component) if component else self.compiler.inputs.tables.get(name)
        return table.rows() if table is not None and table.domain.count else None

    def _find_tracked(self, name: str | None) -> Array:
        """Return which capacities are scored: those for which the input `name` is given, or all."""
        setting = "config.solve.spores.tracking_parameter"
        everything = np.ones(self.domain.count, bool)
        if name is None:
            return everything
        if (table := self._given_rows(name)) is None:
            hint = nearest(name, self.compiler.inputs.tables)
            warn(
                f"{setting}: the model has no data for `{name}`, so every technology is scored.{hint}",
                name="spores_tracking",
            )
            return everything
        if (declared := self.compiler.math.inputs.get(name)) and declared.dtype == "bool":
            table = table.filter(table.values)  # a boolean is never missing, so being given would tell nothing
        elif table.values.dtype.kind in "bf" and not table.values.all():
            warn(
                f"{setting}: where `{name}` is 0 or false it is still given, and so scored. Leave it out there.",
                name="spores_tracking",
            )
        if not table.domain.count:
            return ~everything
        rows = table.domain.project([dim for dim in table.dims if dim in self.domain.dims])
        return spread(rows.contains(self.domain.columns), self.domain.shape)

    def _find_limits(self) -> Array:
        """Return the largest value that each capacity may take."""
        cause = "SPORES cannot score by `relative_deployment`, which divides by `flow_cap_max`:"
        if (table := self._given_rows("flow_cap_max")) is None:
            raise BackendError(f"{cause} the model has none.")
        limits = self.values(table)
        if (endless := self.tracked & np.isinf(limits)).any():
            index = index_text(self.domain, self.compiler.labels, int(endless.argmax()))
            raise BackendError(f"{cause} it is infinite at [{index}]. Limit it, or set `tracking_parameter`.")
        return limits

    def values(self, table: Table) -> Array:
        """Return a table's value at each capacity, or NaN where it has none."""
        if extra := [dim for dim in table.dims if dim not in self.domain.dims]:
            raise ModelError(f"SPORES scores each `{CAPACITY}`, and cannot use values that vary over {extra[0]}.")
        return spread(replace(table, default=np.nan).at(self.domain.columns), self.domain.shape)

    def table(self, scores: Array) -> Table:
        """Return scores as a table, to be given to the math."""
        return Table(self.domain, scores[:, None])

    def _integer_scores(self, capacities: Array) -> Array:
        """Return the increment for each capacity that is large for its carrier, and 0 for the rest."""
        carriers = self.domain.codes("carriers") if "carriers" in self.domain.dims else np.zeros(len(capacities), int)
        largest = np.full(carriers.max(initial=0) + 1, -np.inf)
        np.fmax.at(largest, carriers[self.tracked], capacities[self.tracked])
        return np.where(capacities > self.settings["score_threshold_factor"] * largest[carriers], self.increment, 0.0)

    def next_scores(self, scores: Array, designs: Sequence[Array], run: int) -> Array:
        """Return the scores for `run`, from those of the run before and the capacities of all runs so far."""
        latest = designs[-1]
        algorithm = self.settings["scoring_algorithm"]
        with np.errstate(all="ignore"):
            if algorithm == "evolving_average":
                average = sum(designs) / len(designs)
                change = np.abs(average - latest) / average
                if np.nansum(change) != 0:
                    return np.where(self.tracked & ~np.isnan(change), 1 / np.maximum(change, LEAST_CHANGE), 0.0)
            if algorithm == "random":
                # A stream for each run, so that a resumed series draws what an unbroken one would.
                added = np.random.default_rng([self.settings["seed"], run]).choice([0.0, INCREMENT], len(latest))
            elif self.limits is not None:
                added = latest / self.limits
                added = np.where(np.isfinite(added) & (added > self.settings["score_threshold_factor"]), added, 0.0)
            else:
                added = self._integer_scores(latest)
        return scores + np.where(self.tracked, added, 0.0)
