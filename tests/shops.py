"""A model with math of its own whose optimum is plain to see: each shop sells its order of each good in each year."""

import calliope_like as cl

MATH = {
    "dimensions": {"shop": {}, "good": {}, "year": {"dtype": "integer", "ordered": True}},
    "parameters": {"order": {"dims": ["shop", "good", "year"], "default": 0}, "price": {"default": 2}},
    "variables": {"sold": {"foreach": ["shop", "good", "year"], "where": "order", "unit": "kg", "default": 0}},
    "constraints": {
        "deliver": {
            "foreach": ["shop", "good", "year"],
            "where": "sold",
            "equations": [{"expression": "sold >= order"}],
        }
    },
    "objectives": {
        "bill": {"sense": "minimise", "equations": [{"expression": "sum(price * sold, over=[shop, good, year])"}]}
    },
}
ORDERS = {
    ("north", "tea", 2030): 1,
    ("north", "tea", 2031): 2,
    ("north", "rice", 2031): 4,
    ("south", "tea", 2030): 8,
    ("south", "rice", 2031): 16,
}


def shops(report=None, orders=ORDERS, name="Shops", math=None, data=None):
    given = {"data": list(orders.values()), "index": list(map(list, orders)), "dims": ["shop", "good", "year"]}
    definition = {
        "config": {"init": {"name": name, "formulation": "custom"}},
        "data_definitions": {"order": given, **(data or {})},
    }
    extra = {"report": report or {}, **(math or {})}
    model = cl.read_dict(definition, math_dict={"base": MATH, "more": extra}, extra_math=["more"])
    model.build()
    model.solve()
    return model
