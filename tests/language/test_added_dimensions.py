"""`add_dimensions`, on a bakery that was written for one day and is then run for two."""

import pytest

import calliope_like as cl
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Layer


def equations(*expressions):
    return {"equations": [{"expression": expression} for expression in expressions]}


BAKERY = {
    "dimensions": {"bread": {}},
    "parameters": {"orders": {"default": 0}, "to_bake": {"dims": ["bread"]} | equations("2 * orders")},
    "variables": {"oven": {"bounds": {"min": 0}}, "baked": {"foreach": "bread", "bounds": {"min": 0}}},
    "global_expressions": {"load": equations("sum(baked, over=bread)")},
    "constraints": {
        "enough": {"foreach": ["bread"]} | equations("baked >= to_bake"),
        "fits": equations("load <= oven"),
    },
    "objectives": {"spending": {"sense": "minimise"} | equations("100 * oven + load")},
    "postprocessed": {"idle": equations("oven - load")},
    "checks": {"large": {"foreach": ["bread"], "where": "orders > 50", "show": ["orders"], "message": "Too many."}},
    "report": {"output": {"result": "baked", "by": ["bread"]}, "everything": {"result": "baked"}},
}
DAYS = {
    "dimensions": {"day": {}},
    "parameters": {"share": {"dims": ["day"]}},
    "add_dimensions": {"day": {"except": ["oven"], "weights": "share"}},
}


def bakery(*layers, friday=5):
    data = {
        "orders": {
            "data": [1, 2, friday],
            "index": [["rye", "mon"], ["bun", "mon"], ["rye", "fri"]],
            "dims": ["bread", "day"],
        },
        "share": {"data": [0.75, 0.25], "index": ["mon", "fri"], "dims": "day"},
    }
    model = cl.read_dict(
        {"data_definitions": data}, math_dict={"base": BAKERY}, extra_math=list(layers), formulation="custom"
    )
    model.build()
    model.solve()
    return model


def dims_after(*layers):
    math = merge_layers([Layer(str(number), layer) for number, layer in enumerate(layers)])
    return {name: item.dims for name, item in math.components.items()}, math


def test_all_but_the_named_components_get_the_dimension():
    model = bakery(DAYS)
    assert model.results.oven.item() == pytest.approx(10)
    assert model.results.idle.to_series().to_dict() == pytest.approx({"mon": 4, "fri": 0})
    assert model.objective_value == pytest.approx(100 * 10 + 0.75 * 6 + 0.25 * 10)


def test_without_weights_each_label_counts_once():
    model = bakery(DAYS | {"add_dimensions": {"day": {"except": ["oven"]}}})
    assert model.objective_value == pytest.approx(2 * 100 * 10 + 6 + 10)


def test_weights_may_be_an_expression():
    model = bakery(DAYS, {"add_dimensions": {"day": {"weights": "share + share"}}})
    assert model.objective_value == pytest.approx(2 * (100 * 10 + 0.75 * 6 + 0.25 * 10))


def test_a_check_names_the_label_of_the_added_dimension():
    with pytest.raises(cl.ModelError, match=r"(?s)Too many.*fri"):
        bakery(DAYS, friday=99)


def test_the_order_of_layers_makes_no_difference_and_exceptions_add_up():
    own = {"variables": {"mixer": {}, "flour": {}}, "add_dimensions": {"day": {"except": ["mixer"]}}}
    for layers in ((BAKERY, DAYS, own), (BAKERY, own, DAYS), (DAYS, own, BAKERY)):
        dims, math = dims_after(*layers)
        assert [dims[name] for name in ("oven", "mixer", "flour", "baked")] == [(), (), ("day",), ("bread", "day")]
        assert (dims["orders"], dims["to_bake"]) == (None, ("bread", "day"))
        assert math.report["output"].raw["by"] == ["bread", "day"]
        assert "by" not in math.report["everything"].raw


def test_a_component_that_was_written_for_the_dimension_is_left_alone():
    own = {
        "constraints": {
            "weekly": equations("sum(load, over=day) <= 99"),
            "on_friday": {"where": "day == fri"} | equations("load >= 12"),
        },
        "objectives": {"spending": equations("100 * oven + sum(load, over=day)")},
    }
    dims, _ = dims_after(BAKERY, DAYS, own)
    assert (dims["weekly"], dims["on_friday"]) == ((), ("day",))
    assert bakery(DAYS, own).objective_value == pytest.approx(100 * 12 + 6 + 12)


def test_an_objective_that_lacks_a_constant_at_one_label_is_refused():
    own = {"parameters": {"rent": {"dims": ["day"], "where": "day == mon"} | equations("7")}}
    with pytest.raises(cl.ModelError, match="rent"):
        bakery(DAYS, own | {"objectives": {"spending": equations("100 * oven + load + rent")}})


def test_a_saved_model_gets_the_dimension_only_once(tmp_path):
    model = bakery(DAYS)
    model.to_netcdf(tmp_path / "bakery.nc")
    restored = cl.read_netcdf(tmp_path / "bakery.nc")
    restored.build()
    restored.solve(force=True)
    assert restored.objective_value == pytest.approx(model.objective_value)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"days": None}, "`days` is not a dimension. Did you mean `day`"),
        ({"day": {"except": ["ovn"]}}, "there is no component `ovn`. Did you mean `oven`"),
        ({"day": {"exept": ["oven"]}}, "exept"),
    ],
)
def test_a_misspelt_name_is_refused(entry, cause):
    with pytest.raises(cl.ModelError, match=cause):
        dims_after(BAKERY, DAYS, {"add_dimensions": entry})
