import pytest
import toy

from calliope_like.errors import ModelError

CURVE = """
dimensions: {plant: {}, breakpoints: {dtype: integer}}
parameters: {xs: {}, ys: {}, need: {}}
variables:
  size: {foreach: [plant], bounds: {min: need}}
  price: {foreach: [plant]}
piecewise_constraints:
  curve: {foreach: [plant], x_expression: size, x_values: xs, y_expression: price, y_values: ys}
objectives:
  spend: {sense: minimise, equations: [{expression: "sum(price, over=plant)"}]}
"""


def points(**plants):
    rows = {(plant, n): value for plant, values in plants.items() for n, value in enumerate(values)}
    return "plant breakpoints", rows


def test_a_concave_curve_is_followed_and_gaps_are_skipped():
    _, result = toy.solve(
        CURVE,
        xs=points(a=[0, 10, 20, 40], b=[0, None, 10, 30]),
        ys=points(a=[0, 50, 70, 80], b=[0, None, 40, 50]),
        need=("plant", {"a": 15, "b": 5}),
    )
    # Halfway along a segment each; the chord from end to end would give 30 and 8.33.
    assert result("price") == pytest.approx({"a": (50 + 70) / 2, "b": 40 / 2})


def test_x_is_confined_to_the_breakpoints():
    assert toy.solve(CURVE, xs=points(a=[0, 10]), ys=points(a=[0, 5]), need=11)[0].status == "infeasible"


@pytest.mark.parametrize(
    ("xs", "ys", "message"),
    [([0, 10, 5], [0, 1, 2], r"must not decrease(.|\n)*breakpoints=2"), ([0, 5, 10], [0, None, 2], "needs both")],
)
def test_bad_breakpoints_are_named(xs, ys, message):
    with pytest.raises(ModelError, match=message):
        toy.solve(CURVE, xs=points(a=xs), ys=points(a=ys), need=1)
