import handmade
import pytest
import town

import calliope_like as cl

BRANCHED = """
constraints.cap:
  foreach: [plant, year]
  where: price > 2 OR year > 2035
  equations:
    - {where: kind == fossil, expression: $weight * output <= 2 * need}
    - {where: NOT kind == fossil, expression: output <= limit}
  sub_expressions:
    weight: [{where: year < 2035, expression: "1"}, {where: year > 2035, expression: price}]
"""


def explained(model, name, **index):
    return " ".join(model.explain(name, **index).split())


def test_a_row_shows_its_terms_inputs_value_and_dual():
    text = explained(handmade.solved(handmade.model()), "supply", year=2040)
    # Coal is at its limit of 12, so gas gives the other 8 and sets the price at 3.
    assert "Row: + output[coal, 2040] at 12 + output[gas, 2040] at 8 >= 20 Inputs: need = 20" in text
    assert "Value: 20, which is at the limit Dual: 3," in text


def test_the_branch_that_applies_is_shown():
    text = explained(handmade.solved(handmade.model(BRANCHED)), "cap", plant="coal", year="2040")
    assert "entry 1 of 2, which applies where kind == fossil" in text
    assert "$weight: price (math.yaml, line 9) entry 2 of 2, which applies where year > 2035" in text
    assert "Row: + 2 * output[coal, 2040] at 12 <= 40" in text
    assert "Value: 24, which leaves 16 to spare" in text


def test_the_clause_that_rules_an_index_out_is_shown_with_its_inputs():
    model = handmade.model(BRANCHED)
    assert "`price > 2 OR year > 2035` is false: price = 2" in explained(model, "cap", plant="coal", year=2030)
    assert "its limit is infinite" in explained(model, "cap", plant="gas", year=2030)
    assert not model.is_built


def test_an_index_that_no_equation_covers_says_so():
    model = handmade.model("constraints.supply.equations: [{where: need > 15, expression: 'output[plant=gas] >= 1'}]")
    assert "none of its equations applies: `need > 15` is false: need = 10" in explained(model, "supply", year=2030)


def test_files_that_define_and_change_a_component_are_listed():
    model = cl.read_dict(**town.town(math={"constraints": {"flow_in_max": {"where": "carrier_in AND flow_cap_max"}}}))
    text = explained(model, "flow_in_max", techs="homes")
    assert "Defined in: math/calliope/base/flows.yaml, line" in text
    assert "Changed in: " in text
    assert "`flow_cap_max` holds nowhere here" in text


@pytest.mark.parametrize(
    ("name", "index", "expected"),
    [
        ("limit", {"plant": "coal"}, "Value: 12, as given Used in: output"),
        ("limit", {"plant": "gas"}, "not given, so its default: inf"),
        ("bill", {"plant": "gas", "year": 2040}, "Inputs: price = 3 need = 20 Value: 60, as derived"),
        # One more unit of coal saves 3 - 2.
        ("output", {"plant": "coal", "year": 2040}, "Inputs: limit = 12 Value: 12 Reduced cost: -1"),
        ("output", {"plant": "gas"}, "plant=gas, year=2030 (the first of 2;"),
        ("spending", {"plant": "coal"}, "+ 2 * output[coal, 2030] at 10 + 2 * output[coal, 2040] at 12"),
        ("total", {}, f"+ 7 Inputs: price = 2 to 3 in 2 places Value: {handmade.OBJECTIVE}"),
        ("share", {"plant": "gas", "year": 2040}, "Value: 0.4"),
        ("plant", {}, "Labels: coal, gas"),
    ],
)
def test_each_kind_of_component(name, index, expected):
    assert expected in explained(handmade.solved(handmade.model()), name, **index)


def test_a_component_that_is_switched_off():
    assert "switched off" in handmade.model("constraints.supply.active: false").explain("supply")


@pytest.mark.parametrize(("prices", "dual"), [([], "Dual: not kept"), (["supply"], "Dual: 3,")])
def test_a_saved_model_gives_what_it_holds(tmp_path, prices, dual):
    model, _ = town.solved(cheap=town.plant(flow_cap_max=15), backup=town.supply(cost_flow_out=3))
    model.solve(force=True, shadow_prices=["system_balance"] * len(prices))
    model.to_netcdf(tmp_path / "town.nc")
    text = explained(cl.read(tmp_path / "town.nc"), "system_balance", timesteps="2030-01-01 01:00")
    assert "flow_out[a, backup, power, 2030-01-01 01:00] at 5 " in text
    assert dual in text


@pytest.mark.parametrize(
    ("name", "index", "cause"),
    [
        ("suply", {}, "no component `suply`. Did you mean `supply`"),
        ("supply", {"years": 2030}, r"is over \[year\], not `years`. Did you mean `year`"),
        ("output", {"plant": "cole"}, "`cole` is not a label of plant."),
        ("supply", {"year": "soon"}, "`soon` is not a label of year. Its labels: 2030, 2040"),
    ],
)
def test_unknown_names_and_labels_are_refused(name, index, cause):
    with pytest.raises(cl.ModelError, match=cause):
        handmade.model().explain(name, **index)
