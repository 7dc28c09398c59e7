"""Loads the LP of a `network.py` model into HiGHS by hand: `python benchmarks/floor.py FOLDER [--solve]`.

It writes the same rows as Calliope's math, straight from NumPy arrays, and hands them over through linopy as the
product does. With no math to parse and no labels to look up, its time is about the least that this way can take.
"""

import json
import sys
import time
from pathlib import Path

import linopy
import numpy as np
import pandas as pd
import scipy.sparse as sp
import xarray as xr
import yaml
from linopy.csr import Grid


class Sheet:
    """A linopy model whose variables are arrays of column numbers, and whose rows are written from such arrays."""

    def __init__(self):
        self.model = linopy.Model()
        self.column_count = 0
        self.cost_columns, self.cost_values = [], []

    def variable(self, shape, cost=0.0):
        name, size = f"x{self.column_count}", np.prod(shape)
        self.model.add_variables(0, coords=[pd.RangeIndex(size, name=f"{name}_at")], name=name)
        columns = np.arange(self.column_count, self.column_count + size, dtype=np.int32)
        self.column_count += size
        if cost:
            self.cost_columns.append(columns)
            self.cost_values.append(np.full(size, cost))
        return columns.reshape(shape)

    def constrain(self, sign, *terms, limit=0.0):
        """Each term is a coefficient and columns, and they broadcast to the rows."""
        arrays = np.broadcast_arrays(*(array for term in terms for array in term))
        values, columns = np.stack(arrays[::2], -1, dtype=float), np.stack(arrays[1::2], -1)
        starts = np.arange(0, values.size + 1, len(terms), dtype=np.int32)
        matrix = sp.csr_array((values.ravel(), columns.ravel(), starts), (len(starts) - 1, self.column_count))
        self.add_matrix(sign, matrix, np.broadcast_to(limit, arrays[0].shape).astype(float).ravel())

    def add_matrix(self, sign, matrix, limits):
        name = f"c{len(self.model.constraints)}"
        grid = Grid.from_coords([pd.RangeIndex(len(limits), name=f"{name}_at")])
        rows = linopy.CSRConstraint(matrix, np.arange(len(limits)), limits, sign, grid, self.model)
        self.model.add_constraints(rows, name=name, freeze=True)

    def finish(self):
        coefficients, columns = np.concatenate(self.cost_values), np.concatenate(self.cost_columns)
        terms = xr.Dataset({"coeffs": ("_term", coefficients), "vars": ("_term", columns)})
        self.model.add_objective(linopy.LinearExpression(terms, self.model))
        return self.model


class Network:
    """Writes the technologies of a model onto a sheet, and notes each flow for the balance of its carrier."""

    def __init__(self, folder):
        self.definition = yaml.load((folder / "model.yaml").read_text(encoding="utf-8"), yaml.CSafeLoader)
        self.series = pd.read_csv(folder / "series.csv", header=[0, 1, 2], index_col=0)
        self.nodes = {name: number for number, name in enumerate(self.definition["nodes"])}
        self.shape = len(self.nodes), len(self.series)
        self.sheet = Sheet()
        self.flows = {}  # for each carrier: a sign, the nodes, and the columns at each of them

    def yearly(self, tech, key):
        """Returns the share of an investment that falls on the hours of the model."""
        if key not in tech:
            return 0.0
        rate = self.definition["data_definitions.cost_interest_rate"]["data"]
        return tech[key]["data"] * rate / (1 - (1 + rate) ** -tech["lifetime"]) * self.shape[1] / 8760

    def flow(self, carrier, sign, capacity, nodes, cost=0.0):
        columns = self.sheet.variable((len(nodes), self.shape[1]), cost)
        self.sheet.constrain("<=", (1, columns), (-1, capacity))
        self.flows.setdefault(carrier, []).append((sign, nodes, columns))
        return columns

    def add_local(self, name, tech):
        sheet, everywhere, once = self.sheet, np.arange(self.shape[0]), (self.shape[0], 1)
        takes, makes = tech.get("carrier_in"), tech.get("carrier_out")
        sizes = {}
        if makes:
            sizes[makes] = sheet.variable(once, self.yearly(tech, "cost_flow_cap"))
            made = self.flow(makes, 1, sizes[makes], everywhere, tech.get("cost_flow_out", {"data": 0})["data"])
        if takes:
            if takes != makes:
                sizes[takes] = sheet.variable(once)
            taken = self.flow(takes, -1, sizes[takes], everywhere)

        match tech["base_tech"]:
            case "demand":
                sheet.constrain("=", (1, taken), limit=self.series[name].to_numpy().T)
            case "supply":
                drawn = sheet.variable(self.shape)
                sheet.constrain("=", (1, made), (-1, drawn))
                sheet.constrain("<=", (1, drawn), (-1, sheet.variable(once)))
                if name in self.series:
                    sheet.constrain("<=", (1, drawn), (-self.series[name].to_numpy().T, sizes[makes]))
            case "conversion":
                sheet.constrain("=", (1 / tech["flow_out_eff"], made), (-1, taken))
                if "flow_ramping" in tech:
                    self.limit_ramps(made, sizes[makes], tech["flow_ramping"])
                    self.limit_ramps(taken, sizes[takes], tech["flow_ramping"])
            case "storage":
                held, room = sheet.variable(self.shape), sheet.variable(once, self.yearly(tech, "cost_storage_cap"))
                sheet.constrain("<=", (1, held), (-1, room))
                change = (1, held), (-1, np.roll(held, 1, axis=1))
                sheet.constrain("=", *change, (1 / tech["flow_out_eff"], made), (-1, taken))

    def limit_ramps(self, flow, size, share):
        later, earlier = flow[:, 1:], flow[:, :-1]
        self.sheet.constrain("<=", (1, later), (-1, earlier), (-share, size))
        self.sheet.constrain("<=", (1, earlier), (-1, later), (-share, size))

    def add_links(self, links):
        """All links are alike but for their ends, and each end pays half."""
        ends = np.array([self.nodes[link[end]] for end in ("link_from", "link_to") for link in links])
        sizes = self.sheet.variable((len(ends), 1), self.yearly(links[0], "cost_flow_cap") / 2)
        here, there = np.split(sizes, 2)
        self.sheet.constrain("=", (1, here), (-1, there))
        arriving, leaving = self.flow("power", 1, sizes, ends), self.flow("power", -1, sizes, ends)
        terms = [(1 / links[0]["flow_out_eff"], half) for half in np.split(arriving, 2)]
        self.sheet.constrain("=", *terms, *((-1, half) for half in np.split(leaving, 2)))

    def add_balances(self):
        cell = np.arange(np.prod(self.shape), dtype=np.int32).reshape(self.shape)
        for flows in self.flows.values():
            values = np.concatenate([np.full(columns.size, float(sign)) for sign, _, columns in flows])
            rows = np.concatenate([cell[nodes].ravel() for _, nodes, _ in flows])
            places = rows, np.concatenate([columns.ravel() for *_, columns in flows])
            matrix = sp.csr_array((values, places), (cell.size, self.sheet.column_count))
            self.sheet.add_matrix("=", matrix, np.zeros(cell.size))


def load(folder):
    """Returns a HiGHS with the model in it."""
    network = Network(Path(folder))
    techs = network.definition["techs"]
    for name, tech in techs.items():
        if tech["base_tech"] != "transmission":
            network.add_local(name, tech)
    network.add_links([tech for tech in techs.values() if tech["base_tech"] == "transmission"])
    network.add_balances()
    return network.sheet.finish().to_highspy(set_names=False)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    started = time.perf_counter()
    highs = load(sys.argv[1])
    figures = {"seconds": time.perf_counter() - started, "nonzeros": highs.getNumNz()}
    if "--solve" in sys.argv:
        highs.silent()
        highs.run()
        figures["objective"] = highs.getObjectiveValue()
    print(json.dumps(figures))
