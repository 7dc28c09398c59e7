"""Each construct of the language, typeset. The expected LaTeX is written by hand, without fonts or spaces."""

import re

import pytest

from calliope_like.errors import ModelError
from calliope_like.language.builtins import BUILTINS
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Layer
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.latex import to_latex
from calliope_like.language.typeset.notation import choose_iterators
from calliope_like.language.typeset.statements import notation_of, typeset_component

MATH = {
    "dimensions": {
        "plant": {"iterator": "i"},
        "other": {"labels_of": "plant", "iterator": "j"},
        "year": {"dtype": "integer", "iterator": "y"},
        "vintage": {"labels_of": "year", "iterator": "v"},
        "time": {"dtype": "datetime", "iterator": "t"},
        "month": {"dtype": "integer", "iterator": "m"},
        "zone": {"iterator": "z"},
    },
    "parameters": {"a": {"dims": []}, "b": {"dims": []}, "p": {"dims": ["plant"]}, "free": {}},
    "lookups": {"kind": {"dims": ["plant"]}, "home": {"dims": ["plant"]}, "on": {"dtype": "bool", "dims": ["plant"]}},
    "sets": {"pair": {"dims": ["plant", "other"]}},
    "variables": {"x": {"foreach": ["plant", "year"]}, "s": {"foreach": ["time"]}},
    "functions": {"grown": {"arguments": ["rate"], "expression": "(1 + rate) ** year"}},
}


def plain(formula):
    text = re.sub(r"\\(?:math[a-z][a-z]|text)\{([^{}]*)\}", r"\1", to_latex(formula))
    return re.sub(r"\\(?:left|right|displaystyle|quad|,)|\[1\.5ex\]|\s", "", text).replace("\\_", "_")


def lines(section, definition, **more):
    math = merge_layers([Layer("base", MATH), Layer("mine", {section: {"c": definition}, **more})])
    component = math.checks.get("c") or math.components["c"]
    return [plain(line) for line in typeset_component(component, notation_of(math)).items]


def typeset(expression):
    definition = {"foreach": ["plant", "year"], "equations": [{"expression": expression}]}
    return lines("postprocessed", definition)[0].removeprefix("c_{i,y}=")


EXPRESSIONS = {
    "x * p - a": r"x_{i,y} \cdot p_i - a",
    "a - (b + p)": "a - (b + p_i)",
    "((a)) * (b * p)": r"a \cdot b \cdot p_i",
    "(a + b) / p * x": r"\frac{a + b}{p_i} \cdot x_{i,y}",
    "a * -b": r"a \cdot (-b)",
    "-a ** 2": "(-a)^2",
    "-(a ** 2)": "-a^2",
    "a ** 2 ** b": "(a^2)^{b}",
    "p ** (a - 1)": "p_i^{a - 1}",
    "2.5e-7 + 1e30 + inf": r"2.5 \cdot 10^{-7} + 10^{30} + \infty",
    "(p > 0) * config.scale": r"[p_i > 0] \cdot config.scale",
    "grown(a + b)": "(1 + (a + b))^y",
    "x[plant=wind]": "x_{wind,y}",
    "x[plant='North Sea', year=2030]": r"x_{North\ Sea,2030}",
    "x[year=year - 1]": "x_{i,y - 1}",
    "(a * year)[year=year - 1]": r"a \cdot (y - 1)",
    "x[plant=(home)]": "x_{home_i,y}",
    "free[plant=wind]": "free_{i = wind}",
    "x[plant=[sun, wind]]": r"\begin{cases} x_{i,y} & if i \in \{sun,wind\} \end{cases}",
    "sum(pair[plant=other, other=plant], over=other)": r"\sum_{j \in plant} pair_{j,i}",
    "sum(x, over=plant) * p": r"(\sum_{i' \in plant} x_{i',y}) \cdot p_i",
    "sum(x + p, over=[plant, year])": r"\sum_{i',y'} (x_{i',y'} + p_{i'})",
    "sum(x, over=zone)": "x_{i,y}",
    "sum(free, over=plant)": r"\sum_{i' \in plant} free_{i'}",
    "sum(x[year=vintage], over=vintage, where=vintage <= year)": r"\sum_{\substack{v \in year \\ v \leq y}} x_{i,v}",
    "sum(x[plant=[sun]], over=plant)": r"\sum_{\substack{i' \in plant \\ i' \in \{sun\}}} x_{i',y}",
    "sum(where(x, on), over=plant)": r"\sum_{\substack{i' \in plant \\ on_{i'}}} x_{i',y}",
    "prod(p, over=plant)": r"\prod_{i' \in plant} p_{i'}",
    "min(year, over=year)": r"\min_{y' \in year} y'",
    "max(a, b, 0)": "max(a,b,0)",
    "if(on, a, p, b)": r"\begin{cases} a & if on_i \\ b & if given(p_i) \\ 0 & otherwise \end{cases}",
    "if(on, a, b) + 1": r". \begin{cases} a & if on_i \\ b & otherwise \end{cases} \} + 1",
    "where(x, p)": r"\begin{cases} x_{i,y} & if p_i \neq 0 \end{cases}",
    "default_if_empty(x, 0)": "(x_{i,y} or else 0)",
    "roll(x * free, year=1)": r"x_{i,y \ominus 1} \cdot free_{y \ominus 1}",
    "roll(x, year=-2)": r"x_{i,y \oplus 2}",
    "shift(p * x, year=1)": r"p_i \cdot x_{i,prev(y)}",
    "shift(x, year=-2)": "x_{i,next^2(y)}",
    "shift(x + 1, year=1)": r"\begin{cases} x_{i,prev(y)} + 1 & if exists(prev(y)) \\ 0 & otherwise \end{cases}",
    "shift(x, year=1, fill=a)": r"\begin{cases} x_{i,prev(y)} & if exists(prev(y)) \\ a & otherwise \end{cases}",
    "x[year=get_val_at_index(year=-1)]": "x_{i,last(year)}",
    "get_val_at_index(year=2) + position(year)": "year[2] + pos(y)",
    "sum_next_n(x, year, 3)": r"\sum_{\substack{y' \in year \\ 0 \leq pos(y') - pos(y) < 3}} x_{i,y'}",
    "select_from_lookup_arrays(x, plant=home)": "x_{home_i,y}",
    "map_dim(zone, home) * p": r"[z = home_i] \cdot p_i",
    "group_sum(x, home, zone)": r"\sum_{\substack{i' \in plant \\ home_{i'} = z}} x_{i',y}",
    "group_datetime(s, time, month)": r"\sum_{\substack{t \in time \\ month(t) = m}} s_t",
    "abs(a) + sqrt(b) + floor(a) + ceil(b)": r"|a| + \sqrt{b} + \lfloor a \rfloor + \lceil b \rceil",
    "exp(a) * log(b) * round(p, 2)": r"exp(a) \cdot ln(b) \cdot round(p_i,2)",
    "sin(a) * cos(a) * tan(a) * atan(a)": r"sin(a) \cdot cos(a) \cdot tan(a) \cdot atan(a)",
    "mod(a, b) + trunc(a) + log10(b)": "mod(a,b) + trunc(a) + log10(b)",
    "label(year) + a": "y + a",
    "dual(x)[plant=wind]": "dual(x_{wind,y})",
    "mystery(a, by=b)": "mystery(a,by = b)",
}
CONDITIONS = {
    "p AND x AND on": r"given(p_i) \land exists(x_{i,y}) \land on_i",
    "on OR a > 0 AND b != 0": r"(on_i \lor a > 0) \land b \neq 0",
    "NOT (on AND p >= 1)": r"\neg (on_i \land p_i \geq 1)",
    "kind == p": "kind_i = p",
    "kind == (home)": "kind_i = home_i",
    "a == p": "a = p_i",
    "[sun, wind] in plant": r"i \in \{sun,wind\}",
    "is_label(year, year - 1)": r"y - 1 \in year",
    "pair AND other != plant": r"\exists j : pair_{i,j} \land j \neq i",
    "on AND NOT any(pair, over=other)": r"on_i \land \neg (\exists j : pair_{i,j})",
    "all(p > 0, over=plant)": r"\forall i' : p_{i'} > 0",
    "config.strict == True": "config.strict = true",
}


@pytest.mark.parametrize(("expression", "expected"), EXPRESSIONS.items())
def test_an_expression_is_typeset(expression, expected):
    assert typeset(expression) == expected.replace(" ", "")


@pytest.mark.parametrize(("condition", "expected"), CONDITIONS.items())
def test_a_condition_is_typeset(condition, expected):
    assert lines("variables", {"foreach": ["plant", "year"], "where": condition})[2] == "where" + expected.replace(
        " ", ""
    )


def test_every_built_in_function_has_a_case_above():
    assert set(BUILTINS) <= set(re.findall(r"(\w+)\(", " ".join([*EXPRESSIONS, *CONDITIONS])))


def test_a_constraint_shows_its_branches_indices_and_sub_expressions():
    definition = {
        "foreach": ["plant", "year"],
        "equations": [
            {"where": "on", "expression": "x <= roll($room, year=1)"},
            {"where": "NOT on", "expression": "x[year=$last] == p"},
        ],
        "sub_expressions": {"room": [{"where": "p", "expression": "p * year"}, {"where": "NOT p", "expression": "1"}]},
        "slices": {"last": [{"expression": "2050"}]},
    }
    assert lines("constraints", definition) == [
        "ifon_i",
        r"x_{i,y}\leqroom_{i,y\ominus1}",
        r"if\negon_i",
        "x_{i,2050}=p_i",
        r"\foralli\inplant,y\inyear",
        r"withroom_{i,y}=\begin{cases}p_i\cdoty&ifgiven(p_i)\\1&if\neggiven(p_i)\end{cases}",
    ]


@pytest.mark.parametrize(
    ("section", "definition", "expected"),
    [
        ("variables", {}, [r"c\in\mathbbR"]),
        ("variables", {"bounds": {"min": 0, "max": float("inf")}}, [r"0\leqc"]),
        ("variables", {"bounds": {"max": "a + b"}, "domain": "integer"}, [r"c\leqa+b", r"c\in\mathbbZ"]),
        ("objectives", {"sense": "maximize", "equations": [{"expression": "a"}]}, ["maximisea"]),
        ("sets", {"dims": ["plant"], "where": "p > 1"}, [r"c_i\iffp_i>1", r"\foralli\inplant"]),
        ("checks", {"where": "p < 0", "message": "No."}, ["p_i<0"]),
        (
            "piecewise_constraints",
            {"x_expression": "a", "y_expression": "b", "x_values": "free", "y_values": "p"},
            ["(a,b)", r"liesonthelinethrough(free,p_i),breakpoints\inbreakpoints"],
        ),
    ],
)
def test_each_kind_of_component_has_its_typeset_component(section, definition, expected):
    assert lines(section, definition) == expected


def test_under_array_rules_a_word_after_equals_is_a_label():
    assert lines("variables", {"where": "a == p"}, settings={"array_rules": True})[1] == "wherea=p"


def test_a_sub_expression_that_needs_itself_is_an_error():
    choices = [{"where": "a", "expression": "$loop"}, {"where": "b", "expression": "1"}]
    with pytest.raises(ModelError, match=r"`\$loop` refers to itself"):
        lines("postprocessed", {"equations": [{"expression": "$loop"}], "sub_expressions": {"loop": choices}})


def test_dimensions_without_an_iterator_get_distinct_ones():
    dims = {"sites": {}, "stores": {}, "node": {"iterator": "s"}, "node_from": {"labels_of": "node"}, "cost_class": {}}
    found = choose_iterators(merge_layers([Layer("mine", {"dimensions": dims})]))
    assert [plain(found[dim]) for dim in dims] == ["si", "st", "s", "s^{from}", "cc"]


def test_a_long_formula_is_broken_to_fit_and_loses_nothing():
    terms = " + ".join(f"{count} * x" for count in range(1, 80))
    definition = {"foreach": ["plant", "year"], "equations": [{"expression": f"p * ({terms}) / 2 + {terms}"}]}
    math = merge_layers([Layer("base", MATH), Layer("mine", {"postprocessed": {"c": definition}})])
    formula = typeset_component(math.components["c"], notation_of(math))
    assert layout.estimate_width(formula) <= layout.PAGE_WIDTH
    numbers = [int(symbol.text) for symbol in layout.symbols(formula) if symbol.style == "number"]
    assert numbers == [*range(1, 80), 2, *range(1, 80)]
