"""Moves data frames out of and into a scenario, on either of ixmp's backends.

ixmp has no public call that stores a solution; it only reads one from a GDX file. So this module, and no other, goes
to the objects behind a scenario: those of Java on the JDBC backend, and the run on the ixmp4 backend.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from calliope_like.errors import ModelError

# What only MACRO fills. The JDBC backend declares them with any solution, and `Reporter` then has keys for them.
MACRO_VARIABLES = ("C", "I")
SEPARATOR = "\x1f"  # a control character that no label has


@dataclass(frozen=True, slots=True)
class SolutionItem:
    """A variable or an equation to store. `rows` has a column of text for each dimension, then `lvl` and `mrg`."""

    name: str
    kind: str  # `var` or `equ`
    index_sets: list[str]
    rows: pd.DataFrame


class Database:
    """The data of one scenario. This class does what both backends do alike."""

    def __init__(self, scenario: Any) -> None:
        self.scenario = scenario
        self.backend = scenario.platform._backend

    def prepare(self) -> None:
        """Have message_ix complete the data, as it does before it runs GAMS."""
        raise NotImplementedError

    def read(self, kind: str, name: str) -> pd.DataFrame:
        """Return the rows of a `set` or a `par`. A set without an index has one column, of its own name."""
        raise NotImplementedError

    def store(self, items: Sequence[SolutionItem], comment: str) -> None:
        """Store all of a solution, or none of it."""
        raise NotImplementedError

    def declare(self, items: Sequence[SolutionItem]) -> None:
        """Declare those of the items that the scenario does not have.

        Up to release 3.10, message_ix declared most equations without their dimensions. These are declared afresh.
        """
        known = {*self.scenario.var_list(), *self.scenario.equ_list()}
        missing = [item for item in items if item.name not in known]
        outdated = [
            item for item in items if item.name in known and item.index_sets and not self.scenario.idx_sets(item.name)
        ]
        if outdated:
            with self.scenario.transact("Remove equations that have no dimensions"):
                for item in outdated:
                    self.backend.delete_item(self.scenario, item.kind, item.name)
            missing += outdated
        if not missing:
            return
        with self.scenario.transact("Declare the variables and equations of a solution"):
            for item in missing:
                initialise = self.scenario.init_var if item.kind == "var" else self.scenario.init_equ
                initialise(item.name, item.index_sets, list(item.rows.columns[:-2]))


class JavaDatabase(Database):
    """A scenario on the JDBC backend."""

    def __init__(self, scenario: Any) -> None:
        super().__init__(scenario)
        self.java_scenario = self.backend.jindex[scenario]

    def prepare(self) -> None:
        """Commit any open changes, as a solve with GAMS does. The commit fills in the maps of nodes and years."""
        with self.scenario.transact("Prepare to solve"):
            pass

    def read(self, kind: str, name: str) -> pd.DataFrame:
        """Return the rows of a `set` or a `par`.

        Each column of labels crosses from Java as one string. `Scenario.par()` converts them one by one, which takes
        longer than the solve.
        """
        import jpype

        item = self.java_scenario.getSet(name) if kind == "set" else self.java_scenario.getPar(name)
        elements = item.getElements()
        if elements.isEmpty():
            return pd.DataFrame({name: []})
        if kind == "par" and item.getDim() == 0:
            return pd.DataFrame({"value": [float(item.getScalarValue())]})
        columns = {}
        for position, header in enumerate(list(item.getIdxNames()) if item.getDim() else [name]):
            joined = jpype.JClass("java.lang.String").join(SEPARATOR, item.getCol(position, elements))
            columns[str(header)] = np.array(str(joined).split(SEPARATOR), dtype=object)
        if kind == "par":
            columns["value"] = np.array(item.getValues(elements), dtype=float)
        return pd.DataFrame(columns)

    def store(self, items: Sequence[SolutionItem], comment: str) -> None:
        """Store all of a solution, or none of it."""
        empty = pd.DataFrame(columns=["node", "year", "lvl", "mrg"])
        self.declare([*items, *(SolutionItem(name, "var", ["node", "year"], empty) for name in MACRO_VARIABLES)])
        self.scenario.check_out()
        try:
            for item in items:
                self._add_rows(item)
            self.scenario.commit(comment)
        except BaseException:
            self.scenario.discard_changes()  # or else the scenario would stay locked in its database
            raise
        finally:
            self.backend.cache_invalidate(self.scenario)

    def _add_rows(self, item: SolutionItem) -> None:
        """Add the rows of one item. Java takes them one at a time, by a method that only reflection can reach."""
        import jpype

        vector, double = jpype.JClass("java.util.Vector"), jpype.JClass("java.lang.Double")
        target = self.java_scenario.getVar(item.name) if item.kind == "var" else self.java_scenario.getEqu(item.name)
        argument_types = [vector, double, double] if item.index_sets else [double, double]
        add_element = target.getClass().getDeclaredMethod("addElement", *argument_types)
        add_element.setAccessible(True)
        key_of, add = self.java_scenario.getKeyIdVector, add_element.invoke
        for *labels, level, marginal in item.rows.to_numpy(object).tolist():
            if labels:
                add(target, key_of(*labels), level, marginal)
            else:
                add(target, level, marginal)


class Ixmp4Database(Database):
    """A scenario on the ixmp4 backend."""

    def prepare(self) -> None:
        """Fill in the maps of nodes, slices and years, which the JDBC backend does at each commit."""
        from message_ix.util.scenario_setup import compose_maps, ensure_required_indexsets_have_data

        ensure_required_indexsets_have_data(scenario=self.scenario)
        compose_maps(scenario=self.scenario)

    def read(self, kind: str, name: str) -> pd.DataFrame:
        """Return the rows of a `set` or a `par`."""
        rows = self.scenario.set(name) if kind == "set" else self.scenario.par(name)
        if isinstance(rows, pd.Series):
            return rows.to_frame(name)
        return pd.DataFrame([rows]) if isinstance(rows, dict) else rows

    def store(self, items: Sequence[SolutionItem], comment: str) -> None:
        """Store all of a solution, or none of it."""
        self.declare(items)
        stored = self.backend.index[self.scenario].optimization
        with self.scenario.transact(comment):
            try:
                for item in items:
                    if len(item.rows):
                        target = (stored.variables if item.kind == "var" else stored.equations).get(item.name)
                        headers = [*(target.column_names or target.indexset_names or ()), "levels", "marginals"]
                        target.add(item.rows.set_axis(headers, axis=1))
            except BaseException:
                stored.remove_solution()  # ixmp4 saves each item at once
                raise
            finally:
                self.backend.cache_invalidate(self.scenario)


def open_database(scenario: Any) -> Database:
    """Return the database of a scenario, or refuse a backend in which no solution can be stored."""
    classes = [item.__name__ for item in type(scenario.platform._backend).__mro__]
    if "JDBCBackend" in classes:
        return JavaDatabase(scenario)
    if "IXMP4Backend" in classes:
        return Ixmp4Database(scenario)
    raise ModelError(f"The scenario is on ixmp's {classes[0]}. A solution can be stored only with `jdbc` or `ixmp4`.")
