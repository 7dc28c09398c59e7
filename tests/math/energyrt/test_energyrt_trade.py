"""Trade between regions and with the rest of the world. Optima are worked by hand."""

from energyrt_toy import A_TO_B, LINE, Toy, two_regions
from pytest import approx


def test_line_is_sized_before_losses(optimum):
    # 12.5 are sent, over a capacity of 6.25, of which 2 are inherited. Both regions pay the fixed cost.
    toy = two_regions(annuity=1).put("pTradeIrEff", 0.8, **A_TO_B).put("pTradeCap2Act pTradeStock", 2, **LINE)
    toy.put("pTradeFixom", 0.4, **LINE)
    assert optimum(toy, "eqTradeCapFlow eqTradeCap") == approx(12.5 + 4.25 * 1 + 2 * 6.25 * 0.4)


def test_line_of_fixed_capacity_pays_only_for_its_stock(optimum):
    toy = two_regions().put("pTradeStock", 3, **LINE).put("pTradeFixom", 0.4, **LINE)
    toy.drop("mTradeCapacityVariable", **LINE)
    assert optimum(toy) == approx(10 + 2 * 3 * 0.4)


def test_importer_pays_the_exporter(optimum):
    toy = two_regions().put("pTradeIrCost", 2, **A_TO_B).put("pTradeIrMarkup", 1, **A_TO_B)
    toy.put("pDiscountFactorMileStone", 0.8, region="B")
    assert optimum(toy) == approx(10 * (1 - 3) + 0.8 * 10 * 3)


def test_both_directions_share_a_line(optimum):
    # B must send 2 back, over the same capacity, and can get only 7.
    toy = two_regions().link("ELC", "AB BA", annuity=0.5).put("meqTradeFlowUp pTradeIrUp", 7, comm="ELC", **A_TO_B)
    toy.put("meqTradeFlowLo pTradeIrLo", 2, src="B", dst="A", **LINE)
    assert optimum(toy, "eqTradeFlowUp eqTradeFlowLo") == approx((7 - 2) * 1 + (10 + 2 - 7) * 9 + (7 + 2) * 0.5)


def test_line_has_auxiliary_flows_at_both_ends(optimum):
    toy = two_regions().supply("OIL", 1).supply("OIL", 3, region="B").tax("NOX", 2).tax("NOX", 5, region="B")
    toy.factors("TradeIr", {"Csrc2Ainp": 0.1, "Cdst2Ainp": 0.2}, comm="OIL", **A_TO_B)
    toy.factors("TradeIr", {"Csrc2Aout": 0.3, "Cdst2Aout": 0.4}, comm="NOX", **A_TO_B)
    toy.put("mvTradeIrAInp", trade="LINE", comm="OIL").put("mvTradeIrAOut", trade="LINE", comm="NOX")
    toy.put("pSliceWeight", 2)
    assert optimum(toy) == approx(2 * 10 * (1 + 0.1 * 1 + 0.2 * 3 + 0.3 * 2 + 0.4 * 5))


def test_imports_keep_their_limits(optimum):
    # Over 2 years. At home gas costs 5: the cheap offers are taken up to their limits and the dear ones at their least.
    toy = Toy(periods={2030: 2}).supply("GAS", 5).demand("GAS", 10)
    for name, price, limit, value in (
        ("PIPE", 1, "mImportRowUp pImportRowUp", 3),
        ("SWAP", 2, "mImportRowCumUp pImportRowRes", 4),
        ("SHIP", 9, "meqImportRowLo pImportRowLo", 1),
    ):
        toy.put("mImpComm mImportRow pImportRowPrice", price, imp=name, comm="GAS").put(
            limit, value, imp=name, comm="GAS"
        )
    assert optimum(toy, "eqImportRowUp eqImportRowResUp eqImportRowLo") == approx(2 * (3 * 1 + 2 * 2 + 1 * 9 + 4 * 5))


def test_exports_keep_their_limits(optimum):
    toy = Toy(periods={2030: 2}).supply("GAS", 5)
    for name, price, limit, value in (
        ("PIPE", 9, "mExportRowUp pExportRowUp", 3),
        ("SWAP", 7, "mExportRowCumUp pExportRowRes", 4),
        ("SHIP", 1, "meqExportRowLo pExportRowLo", 1),
    ):
        at = {"expp": name, "comm": "GAS"}
        toy.put("mExpComm mExportRow pExportRowPrice", price, **at).put(limit, value, **at)
    assert optimum(toy, "eqExportRowUp eqExportRowResUp eqExportRowLo") == approx(
        2 * (3 * (5 - 9) + 2 * (5 - 7) + 1 * (5 - 1))
    )
