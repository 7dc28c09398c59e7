import pytest
from toy import as_dict

from calliope_like.errors import ModelError, ModelWarning
from calliope_like.files.mathprog import statement_names, tokens
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Layer
from calliope_like.readers.draft import Draft
from calliope_like.readers.mathprog import fill_from_mathprog

MATH = merge_layers(
    [
        Layer(
            "math.yaml",
            {
                "dimensions": {"A": {}, "B": {}, "Y": {"dtype": "integer"}},
                "parameters": {
                    "rate": {"dims": []},
                    "size": {"dims": ["A"]},
                    "life": {"dims": ["A"]},
                    "cost": {"dims": ["A", "Y"]},
                    "ratio": {"dims": ["A", "B", "Y"]},
                    "loose": {},
                    "off": {"dims": ["A"], "active": False},
                },
                "lookups": {"folder": {"dims": []}},
                "sets": {"pairs": {"dims": ["A", "Y"]}, "triples": {"dims": ["A", "B", "Y"]}},
            },
        )
    ]
)
SETS = "set A := a b; set B := p q; set Y := 1 2;\n"
COST = {("a", 1): 11, ("a", 2): 12, ("b", 2): 22}


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        path = tmp_path / "data.txt"
        path.write_bytes(text.encode())
        draft = Draft(MATH)
        fill_from_mathprog(draft, path, **options)
        return draft.finish()

    return read


def rows(inputs, name):
    return as_dict(inputs.tables[name], inputs.labels)


@pytest.mark.parametrize(
    "statement",
    [
        "param cost := a 1 11 a 2 12 b 2 22;",
        "param cost a,1,11, a,2,12, b,2,22;",
        "param cost := [a,*] 1 11 2 12 [*,2] b 22;",
        "param cost:=[a,1]11[a,2]12[b,2]22;",
        "param cost : 1 2 := a 11 12 b . 22;",
        "param cost : 1 := a 11 : 2 := a 12 b 22;",
        "param cost (tr) : a b := 1 11 . 2 12 22;",
        "param cost (tr) a := 1 11 2 12 : b := 2 22;",
        "param cost (tr) a := 1 11 [*,*] : 2 := a 12 b 22;",
        "param cost := b 2 22 : 1 2 := a 11 12;",
        "param : cost := a 1 11 a 2 12 b 1 . b 2 22;",
        "param cost := 'a' 01 +11 \"a\" 2.0 .12e2 b 2 2.2E+01;",
        "param /* a ; comment\r\n on two lines */ cost := # it's ; 9\r\n a 1 11 a 2 12 b 2 22\r\n;",
    ],
)
def test_every_layout_of_a_parameter_gives_the_same_rows(read, statement):
    assert rows(read(f"data;\n{SETS}{statement}\nend;"), "cost") == COST


@pytest.mark.parametrize(
    "statement",
    [
        "set pairs := (a,1) (a,2) (b,2);",
        "set pairs := a 1, a 2, b 2, ;",
        "set pairs := (a,*) 1 2 (*,2) b;",
        "set pairs : 1 2 := a + + b - +;",
        "set pairs (tr) a b := 1 + - 2 + +;",
        "set pairs[a] := 1 2; set pairs[b] := 2;",
        "param : pairs : cost := a 1 11 a 2 . b 2 22;",
    ],
)
def test_every_layout_of_a_set_gives_the_same_members(read, statement):
    assert set(rows(read(statement + SETS), "pairs")) == set(COST)


def test_a_table_fills_the_two_stars_of_its_slice(read):
    inputs = read(SETS + "param ratio := [*,p,*]: 1 2 := a 1 2 [b,*,*] (tr): p q := 2 3 4 [a,q,*] 1 5;")
    expected = {("a", "p", 1): 1, ("a", "p", 2): 2, ("b", "p", 2): 3, ("b", "q", 2): 4, ("a", "q", 1): 5}
    assert rows(inputs, "ratio") == expected


def test_the_subscripts_of_an_indexed_set_come_first(read):
    inputs = read(SETS + "set triples[a] := (p,1) (q,2); set triples[b]:=;")
    assert set(rows(inputs, "triples")) == {("a", "p", 1), ("a", "q", 2)}


def test_tabbing_defines_a_set_and_shares_its_default(read):
    inputs = read("param default 7 : A : size life := z 1 . y . 2;")
    assert list(inputs.labels["A"]) == ["z", "y"]
    assert (rows(inputs, "size"), rows(inputs, "life")) == ({"z": 1}, {"y": 2})
    assert inputs.tables["size"].default == inputs.tables["life"].default == 7


def test_a_default_needs_no_rows_and_a_table_no_columns(read):
    inputs = read(SETS + "param size default -1 := ; param cost default 3 : := a b; param rate default 2;")
    assert [inputs.tables[name].default for name in ("size", "cost", "rate")] == [-1, 3, 2]
    assert rows(inputs, "cost") == {}


def test_scalars_and_quoted_text(read):
    inputs = read("param rate := 0.5; param folder := 'it''s # a; b'; set A := \"North Sea\" NA 1D x-1.5 set;")
    assert (rows(inputs, "rate"), rows(inputs, "folder")) == ({(): 0.5}, {(): "it's # a; b"})
    assert list(inputs.labels["A"]) == ["North Sea", "NA", "1D", "x-1.5", "set"]


def test_skipped_renamed_and_inactive_names(read):
    text = "set OLD := a; set junk := (1,2); param : size extra := a 1 2; param off := a 1;"
    inputs = read(text, skip={"junk", "extra"}, rename={"OLD": "A"})
    assert {name: rows(inputs, name) for name in inputs.tables} == {"size": {"a": 1}}


def test_a_file_is_the_same_in_any_size_of_chunk(read, monkeypatch):
    monkeypatch.setattr(tokens, "CHUNK", 3)
    assert rows(read(SETS + "param cost :=\na 1 11\na 2 12\n\n\n\n\nb 2 22\n;"), "cost") == COST


def test_statements_after_end_are_not_read_and_say_so(read):
    with pytest.warns(ModelWarning, match="line 2: the statements after"):
        assert not read(SETS + "end;\nparam size := a 1; don't").tables


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("param cost :=\na 1 11\na 12\nb 2 22;", r"line 4: cost: the record that begins with `a` has 2 of 3 items"),
        ("param cost : 1 2 :=\na 11 12\nb 22;", r"line 4: cost: the row that begins with `b` has 2 of 3"),
        ("/* one\ntwo */ param size := a ten;", r"line 3: size: `ten` is not a number"),
        ("param size := a nan;", "`nan` is not a number"),
        ("param size := a 1_0;", "`1_0` is not a number"),
        ("param size := a .;", r"`\.` is not a number"),
        ("param size default None := ;", "`None` is not a number"),
        ("param cots := ;", "line 2: the math has no param `cots`. Did you mean `cost`"),
        ("set size := a;", "`size` is one of the math's parameters, not a set"),
        ("param ratio := [a,*] 1 1;", r"`a,\*` is 2 of 3 indices; it is over \[A, B, Y\]"),
        ("param ratio := [a,*,* 1 1;", r"this `\[` is not closed"),
        ("param ratio := a ] 1 1;", r"unexpected `\]`"),
        ("param ratio : 1 := a 1;", "exactly two stars"),
        ("param cost : 1 2 ;", "expected `:=` after the labels of the columns, not `;`"),
        ("param cost := (a,1) 3;", "use square brackets"),
        ("param cost := a * 3;", r"unexpected `\*` outside a slice"),
        ("set pairs : 1 := a 1;", "expected `\\+` or `-`, not `1`"),
        ("set pairs := (a,1) b;", "unexpected `b` after a complete member"),
        ("param size := a 1\nparam life := a 2;", "line 3: a `;` is missing before `param life`"),
        ("param size := a 1", "ends after `1`, without a `;`"),
        ("param size := a 1;\nparam size := b 1;", "line 3: size was already given on line 2"),
        ("param size :=\na 1\na 2;", r"line 4: size\[A=a\] is given twice"),
        ("param size :=\na 1\nbb 2;", "line 4: size: `bb` is not a member of A. Did you mean `b`"),
        ("param size := a 5%;", "`5%` is no number"),
        ("param size := 'a 5;", "quote that is not closed"),
        ("param size := /* a 5;", r"`/\*` is not closed"),
        ("parm size := a 5;", "expected `set` or `param`, not `parm`. Did you mean `param`"),
        ("param : size cost := ;", "differ in their number of indices"),
        ("param loose := a 1;", "give it `dims`"),
        ("var x >= 0;", "belongs in a model file"),
    ],
)
def test_a_fault_gives_its_line_and_token(read, text, expected):
    with pytest.raises(ModelError, match=expected):
        read(SETS + text)


def test_all_faults_of_a_file_come_together(read):
    with pytest.raises(ModelError) as error:
        read("set A := a b a;\nset Y := 1.5;\nparam size := a x;\nparam lief := a 1;")
    assert sorted(fault.split("line ")[1][0] for fault in error.value.args) == ["1", "2", "3", "4"]


def test_statement_names_sees_through_comments_and_is_silent_on_other_files(tmp_path):
    path = tmp_path / "data.txt"
    path.write_text("# set X;\nset A := a; param default 0 : B : size, life := ; param cost\n:= ; set S[a] := 1;")
    assert statement_names(path) == ["A", "B", "size", "life", "cost", "S"]
    path.write_bytes(bytes(range(256)))
    assert statement_names(path) == statement_names(tmp_path) == statement_names(tmp_path / "absent") == []
