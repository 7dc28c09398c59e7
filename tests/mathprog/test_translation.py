"""Each rule of MathProg that differs from our language's, on a model small enough to solve by hand."""

import pytest

import calliope_like as cl

SETS = "set I := {'a', 'b', 'c'}; set T := 1..4;\n"


@pytest.fixture
def optimum(write):
    def solve(text):
        model = cl.read(write("model.mod", text))
        model.build()
        model.solve()
        assert model.runtime.termination_condition == "optimal"
        return model.objective_value

    return solve


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("sum{i in I} 5", 3 * 5),
        ("sum{t in 0..2} 5", 3 * 5),
        ("sum{i in I, t in T} t", 3 * (1 + 2 + 3 + 4)),
        ("prod{i in I} 2", 2 * 2 * 2),
        ("2 ^ 3 ^ 2", 2**9),
        ("-2 ^ 2", -4),
        ("3 * 2 ^ 2", 12),
        ("12 / 3 / 2", 2),
        ("12 - (3 - 2)", 11),
        ("if 1 = 1 or 1 = 2 and 1 = 3 then 7 else 8", 7),
        ("if 1 > 2 then 7", 0),
        ("-7 mod 3", 2),
        ("7 div 2", 3),
        ("3 less 5", 0),
        ("round(2.5) + round(-2.5)", 3 - 2),
        ("trunc(-2.7)", -2),
        ("floor(49 / 49)", 1),
        ("card(I cross T)", 12),
        ("card(T diff 2..3) + card(T inter {3, 4, 5}) + card(T union {9})", 2 + 2 + 5),
        ("card(setof{t in T} (t mod 2))", 2),
        ("sum{t in T, u in T: u < t} 1", 6),
        ("sum{t in 1..10 by 3} t", 1 + 4 + 7 + 10),
        ("max{t in T} t - min{t in T: t > 1} t", 4 - 2),
        ("if exists{t in T} t > 3 then 1 else 2", 1),
        ("if forall{t in T} t > 3 then 1 else 2", 2),
        ("sum{i in I: i <> 'b'} 1", 2),
    ],
)
def test_an_expression_has_its_value(optimum, expression, expected):
    text = f"{SETS}var x; minimize z: x; s.t. c: x >= ({expression});"
    assert optimum(text) == pytest.approx(expected)


def test_a_subscript_may_be_worked_out(optimum):
    steps = "s.t. first: x[1] >= 3; s.t. next{t in T: t > 1}: x[t] >= 2 * x[t - 1];"
    assert optimum(f"{SETS}var x{{T}}; minimize z: x[4]; {steps}") == pytest.approx(3 * 2 * 2 * 2)


def test_a_parameter_may_read_its_own_earlier_values(optimum):
    formula = "param f{n in 1..10} := if n <= 2 then 1 else f[n - 1] + f[n - 2];"
    assert optimum(f"{formula} var x >= f[10]; minimize z: x;") == 55


@pytest.mark.parametrize(("sense", "expected"), [("minimize", 1), ("maximize", 3.5)])
@pytest.mark.parametrize("row", ["3 <= 2 * x + 1 <= 8", "8 >= 2 * x + 1 >= 3"])
def test_a_double_inequality_limits_both_ways(optimum, row, sense, expected):
    assert optimum(f"var x; {sense} z: x; s.t. c: {row};") == pytest.approx(expected)


def test_integer_and_binary_variables_are_whole(optimum):
    assert optimum("var n integer; var b binary; maximize z: n + 10 * b + 100; s.t. c: 2 * n <= 7;") == 3 + 10 + 100


def test_tuple_sets_and_indexed_sets_say_where_flows_exist(optimum):
    text = """
        set N; set ARC within N cross N; set OUT{n in N} := setof{(n, m) in ARC} m;
        param length{ARC}; param start symbolic in N; param goal symbolic in N;
        var go{ARC} >= 0;
        minimize way: sum{(n, m) in ARC} length[n, m] * go[n, m];
        s.t. pass{n in N}: sum{m in OUT[n]} go[n, m] - sum{(m, n) in ARC} go[m, n]
            = (if n = start then 1 else if n = goal then -1);
        data;
        set N := a b c d; param start := a; param goal := d;
        param: ARC: length := a b 1, b d 5, a c 2, c d 3, a d 9;
    """
    assert optimum(text) == 2 + 3


def test_a_default_may_be_a_formula_that_the_data_overrules(optimum):
    model = "set T; param p{t in T} default 10 * t; var x; minimize z: x; s.t. c: x >= sum{t in T} p[t];"
    assert optimum(model + "data; set T := 1 2 3; param p := 2 1;") == 10 + 1 + 30


@pytest.mark.parametrize("name", ["inf", "Not", "AND", "true", "config", "label", "sum_next_n"])
def test_a_name_that_means_something_in_our_language_keeps_its_data(optimum, name):
    model = f"set I; param {name}{{I}} default 0; var x; minimize z: x; s.t. c: x >= sum{{i in I}} {name}[i];"
    assert optimum(model + f"data; set I := a b; param {name} := a 2 b 5;") == 7


def test_a_variable_has_columns_only_where_a_row_names_it(write):
    """Over all of its domain, the variable would have 10^12 columns."""
    text = """
        set S := 1..100; param w{S, S} default 0; var x{S, S, S, S, S, S} >= 0;
        minimize z: sum{i in S, j in S: w[i, j] <> 0} w[i, j] * x[i, j, 1, 1, j, i];
        s.t. c{i in S, j in S: w[i, j] <> 0}: x[i, j, 1, 1, j, i] >= 1;
        data; param w := 1 2 3, 50 60 4;
    """
    model = cl.read(write("model.mod", text))
    model.build()
    model.solve()
    assert model.objective_value == 3 + 4
    assert len(model.table("x")) == 2


def test_output_statements_get_one_notice_and_write_nothing(optimum, tmp_path):
    text = """var x >= 2;
        printf "early" > "early.txt";
        minimize z: x;
        solve;
        param twice := 2 * x; display twice;
        for {i in 1..2} { printf "late" >> "late.txt"; }
        table t {i in 1..2} OUT "CSV" "table.csv": i;
    """
    with pytest.warns(cl.ModelWarning, match=r"model.mod, line 2: statements that print") as caught:
        assert optimum(text) == 2
    assert len(caught) == 1
    assert [path.name for path in tmp_path.iterdir()] == ["model.mod"]


def test_what_cannot_be_translated_does_no_harm_if_the_problem_does_not_read_it(optimum):
    assert optimum("param noise := Uniform01(); var x >= 2; minimize z: x;") == 2


@pytest.mark.parametrize(
    ("second_line", "cause"),
    [
        ("param p := Uniform01(); s.t. c: x >= p;", "p: `Uniform01` cannot be translated"),
        ("s.t. c: x >= length('a' & 'b');", "c: .* cannot be translated"),
        ('set I; table t IN "CSV" "in.csv": I <- [i];', "`table t` reads data"),
        ("s.t. c: x >= card({t in 1..2: t union t});", "`union` needs a set on each side"),
        ("s.t. c: x >= limt;", "`limt` is not declared"),
        ("s.t. c: x > 1;", "expected `<=`, `>=` or `=`, not `>`"),
        ("s.t. c: x >= (1;", r"expected `\)`"),
        ("var x;", "`x` was declared already, on line 1"),
        ("param p{1..2}; s.t. c: x >= p[1, 2];", "`p`"),
        ("s.t. c: x * x >= 1;", "linear"),
        ("s.t. c: x >= 'text;", "quote"),
        ("/* never closed", "comment"),
        ("s.t. c: x >= " + "(" * 200 + "1" + ")" * 200 + ";", "nested more than 100 deep"),
    ],
)
def test_a_fault_is_refused_with_its_line(optimum, second_line, cause):
    with pytest.raises(cl.ModelError, match=f"(?s)model.mod, line 2.*{cause}"):
        optimum(f"var x >= 0; minimize z: x;\n{second_line}\n")


@pytest.mark.parametrize(
    ("second_line", "data", "cause"),
    [
        ("param p{T} >= 0; s.t. c: x >= sum{t in T} p[t];", "param p := 1 1 2 -1;", "`p` must meet `p >= 0`"),
        ("param p integer; s.t. c: x >= p;", "param p := 1.5;", "`p` must meet"),
        ("param p{T}; check{t in T}: p[t] < 5;", "param p := 1 1 2 7;", "check fails.*7"),
        ("param p{t in T: t > 1} default 0; s.t. c: x >= p[2];", "param p := 1 1;", "data outside its domain"),
        ("var y{T} >= 0; s.t. c{t in T}: x >= y[t - 1];", "", "`c` reads `y` outside its domain"),
        ("set U within {t in T: t > 1}; s.t. c: x >= card(U);", "set U := 1;", "`U` has members outside"),
    ],
)
def test_what_would_stop_glpsol_stops_the_build(optimum, second_line, data, cause):
    with pytest.raises(cl.ModelError, match=f"(?s){cause}") as caught:
        optimum(f"set T; var x >= 0; minimize z: x;\n{second_line}\ndata; set T := 1 2; {data}")
    assert "model.mod, line 2" in str(caught.value)


def test_a_missing_value_does_not_pass_in_silence(optimum):
    model = "set T; param p{T};\nvar x; minimize z: x; s.t. c: x >= sum{t in T} p[t];\n"
    with pytest.warns(cl.ModelWarning, match="model.mod, line 1: parameters.p has no value at .*2"):
        assert optimum(model + "data; set T := 1 2; param p := 1 4;") == 4


def test_a_set_without_data_does_not_pass_in_silence(optimum):
    model = "set T; set U;\nvar x; minimize z: x; s.t. c: x >= card(T) + card(U);\n"
    with pytest.warns(cl.ModelWarning, match="line 1: the data does not give `U`"):
        assert optimum(model + "data; set T := 1 2;") == 2


def test_a_fault_in_a_data_section_names_its_line_in_the_file(optimum):
    with pytest.raises(cl.ModelError, match=r"model.mod, line 5.*`q`"):
        optimum("param p;\nvar x >= p; minimize z: x;\ndata;\nparam p := 1;\nparam q := 2;\n")


def test_a_parameter_that_no_equation_reads_keeps_its_rows_at_known_labels(tmp_path):
    path = tmp_path / "model.mod"
    path.write_text(
        "set YEAR; param unread{YEAR}; var x{YEAR} >= 0; minimize c: sum{y in YEAR} y * x[y];\n"
        "data; set YEAR := 2020 2021; param unread := 2020 5 2021 6 2099 7; end;\n"
    )
    assert cl.read(path).table("unread").values.tolist() == [[2020, 5], [2021, 6]]
