"""Writes small energyRt data files, with the mappings that energyRt would derive."""

from functools import cache
from itertools import product

import calliope_like as cl
from calliope_like.language.layering import merge_layers
from calliope_like.readers.math_files import shipped_layer

BASIC = "region year slice comm sup dem tech stg trade expp imp group weather"
# A day of a quarter of the year, and a night.
DAY_AND_NIGHT = {"D": 0.25, "N": 0.75}
TWO_PERIODS = {2030: 2, 2035: 5}
PLANT, STORE, LINE = {"tech": "PLANT"}, {"stg": "STORE", "comm": "ELC"}, {"trade": "LINE", "comm": "ELC"}
A_TO_B = {"trade": "LINE", "src": "A", "dst": "B"}


@cache
def math():
    return merge_layers([shipped_layer("energyrt/base")])


class Toy:
    """`periods` gives each milestone's length, and `slices` the share of each slice inside the year, `Y`."""

    def __init__(self, regions="A", periods=None, slices=None):
        periods, slices = periods or {2030: 1}, slices or {}
        self.labels = {dim: {} for dim in BASIC.split()}
        self.everywhere = {"region": regions.split(), "year": list(periods), "slice": list(slices) or ["Y"]}
        self.rows, self.limit_types, self.annual = {}, {}, set()
        for year, length in periods.items():
            self.put("ordYear", year - min(periods) + 1, year=year)
            self.put("pPeriodLen pDiscountFactorMileStone", length, year=year)
        for year, following in zip(periods, list(periods)[1:], strict=False):
            self.put("mMilestoneNext", year=year, yearp=following)
        for name, share in {"Y": 1, **slices}.items():
            self.put("pSliceShare", share, slice=name).put("pSliceWeight", 1, slice=name)
            self.put("mSliceParentChildE", slice=["Y", name], slicep=name)
        self.put("mSliceParentChild", slice="Y", slicep=list(slices))
        self.put("mvTotalCost mvTradeCost mvTradeRowCost mvTradeIrCost")

    def _indices(self, name, at):
        choices = [(self.everywhere | at)[dim] for dim in math().components[name].dims]
        return product(*(choice if isinstance(choice, list) else str(choice).split() for choice in choices))

    def put(self, names, value=None, **at):
        """Fill mappings and parameters. A region, year or slice that is not named means all of them."""
        for name in names.split():
            for index in self._indices(name, at):
                self.rows.setdefault(name, {})[tuple(map(str, index))] = value
                for dim, label in zip(math().components[name].dims, index, strict=True):
                    self.labels[math().root(dim)][str(label)] = None
        return self

    def drop(self, names, **at):
        for name in names.split():
            for index in self._indices(name, at):
                self.rows[name].pop(tuple(map(str, index)), None)
        return self

    def supply(self, comm, price, name=None, **at):
        names = "mSupComm mSupAva mvSupCost mvSupReserve mSupOutTot pSupCost"
        return self.put(names, price, sup=name or comm, comm=comm, **at)

    def demand(self, comm, amount, **at):
        return self.put("mDemComm mvDemInp pDemand", amount, dem=comm, comm=comm, **at)

    def tax(self, comm, rate, **at):
        return self.put("mTaxCost pTaxCostOut", rate, comm=comm, **at)

    def tech(self, name, inputs, outputs, annuity=0, **at):
        """Several inputs, or several outputs, form a group: `IN` or `OUT`."""
        at |= {"tech": name}
        self.put("mTechSpan mTechNew mTechInv mTechEac mTechOMCost mTechSlice mvTechAct meqTechAfUp", **at)
        self.put("pTechEac", annuity, **at)
        self.put("mTechInpComm mTechInpCommSameSlice mvTechInp", comm=inputs, **at)
        self.put("mTechOutComm mTechOutCommSameSlice mvTechOut", comm=outputs, **at)
        for group, members in (("IN", inputs), ("OUT", outputs)):
            if " " in members:
                self.put("mTechGroupComm", group=group, comm=members, **at)
        if " " in outputs:
            self.put("meqTechActGrp", group="OUT", **at)
            if " " in inputs:
                return self.put("meqTechGrp2Grp", group="IN", groupp="OUT", **at)
            return self.put("meqTechSng2Grp", comm=inputs, group="OUT", **at)
        self.put("meqTechActSng", comm=outputs, **at)
        if " " in inputs:
            return self.put("meqTechGrp2Sng", group="IN", comm=outputs, **at)
        return self.put("meqTechSng2Sng", comm=inputs, commp=outputs, **at)

    def storage(self, comm, annuity=0):
        at, slices = {"stg": "STORE", "comm": comm}, self.everywhere["slice"]
        self.put("mStorageComm mStorageSpan mStorageNew mStorageEac mStorageOMCost mvStorageStore meqStorageAfUp", **at)
        for before, name in zip(slices[-1:] + slices[:-1], slices, strict=True):
            self.put("meqStorageStore", slicep=before, slice=name, **at)
        return self.put("pStorageEac", annuity, **at).put("pStorageInvcost", 10, **at)

    def link(self, comm, routes="AB", annuity=0):
        """Region `A` pays the annuity."""
        at = {"trade": "LINE", "comm": comm}
        self.put("mTradeComm mTradeSlice mTradeSpan mTradeNew mTradeCapacityVariable meqTradeCapFlow", **at)
        for src, dst in routes.split():
            self.put("mTradeRoutes mvTradeIr", src=src, dst=dst, **at)
        return self.put("mTradeInv mTradeEac pTradeEac", annuity, region="A", **at)

    def factors(self, prefix, terms, **at):
        """Set auxiliary factors, each with its mapping."""
        for term, value in terms.items():
            self.put(f"m{prefix}{term} p{prefix}{term}", value, **at)
        return self

    def text(self):
        totals = "mTechInpTot mTechOutTot mStorageInpTot mStorageOutTot mImport mExport"
        totals += " mvTradeIrAInpTot mvTradeIrAOutTot mvInpTot mvOutTot mvBalance mCommSlice"
        for comm in list(self.labels["comm"]):
            own = ["Y"] if comm in self.annual else self.everywhere["slice"]
            self.put(f"{totals} meqBal{self.limit_types.get(comm, 'Lo')}", comm=comm, slice=own)
            for name in own:
                inside = ["Y", *self.everywhere["slice"]] if name == "Y" else name
                self.put("mCommSliceOrParent", comm=comm, slice=name, slicep=inside)
        lines = ["set FORIF := FORIFSET;", *(f"set {dim} := {' '.join(self.labels[dim])};" for dim in self.labels)]
        for name, rows in self.rows.items():
            if name.startswith("m"):
                lines += [f"set {name} :=", *(f"{' '.join(index)}, " for index in rows), ";"]
            else:
                default = math().components[name].raw["default"]
                lines += [f"param {name} default {default} :=", *(f"[{','.join(i)}] {v}" for i, v in rows.items()), ";"]
        return "\n".join([*lines, "end;", ""])

    def write(self, folder):
        (folder / "energyRt.dat").write_text(self.text())
        return folder / "energyRt.dat"


def solved(path, shadow_prices=(), **options):
    model = cl.read(path, **options)
    model.build()
    model.solve(shadow_prices=list(shadow_prices))
    return model


def gas_plant(demand=10, annuity=0, **calendar):
    """Power from gas at 2, with an efficiency of 1, in every region, year and slice."""
    return Toy(**calendar).supply("GAS", 2).tech("PLANT", "GAS", "ELC", annuity).demand("ELC", demand)


def cheap_nights(annuity=0):
    """Power costs 9 by day and 1 at night. Each day needs 10, which a store can bring over from the night."""
    toy = Toy(slices=DAY_AND_NIGHT).supply("ELC", 1).supply("ELC", 9, slice="D")
    return toy.demand("ELC", 10, slice="D").storage("ELC", annuity)


def two_regions(annuity=0, **calendar):
    """Power costs 1 in A and 9 in B, which needs 10. A line runs from A to B."""
    toy = Toy("A B", **calendar).supply("ELC", 1).supply("ELC", 9, region="B")
    return toy.demand("ELC", 10, region="B").link("ELC", annuity=annuity)


def emitting(factors, **calendar):
    toy = gas_plant(**calendar)
    for comm, factor in factors.items():
        toy.put("mTechEmsFuel pEmissionFactor", factor, comm=comm, commp="GAS", **PLANT)
        toy.put("mEmsFuelTot", comm=comm, slice="Y").annual.add(comm)
    return toy


def aggregated(toy, factors):
    for comm, factor in factors.items():
        toy.put("mAggregateFactor pAggregateFactor mAggOut", factor, comm="GHG", commp=comm, slice="Y")
    toy.annual.add("GHG")
    return toy


def with_weather(toy, limit, **at):
    """Scale a limit by two profiles, 0.5 * 0.8 and 1 * 2, which make 0.8."""
    toy.put(f"m{limit} p{limit}", 0.5, weather="SUN", **at).put(f"m{limit}", weather="WIND", **at)
    slices = ["Y", *toy.everywhere["slice"]]
    return toy.put("pWeather", 0.8, weather="SUN", slice=slices).put("pWeather", 2, weather="WIND", slice=slices)
