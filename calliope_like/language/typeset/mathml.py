"""Writes a formula as MathML Core, which browsers draw by themselves."""

from collections.abc import Iterable, Mapping
from html import escape

from calliope_like.language.limits import deep_stack
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.document import replace_unprintable

UPRIGHT = ' mathvariant="normal"'  # else a single letter is swapped for one that few fonts have
PRIME = '<mspace width="0.1em"></mspace><mn class="prime">&#x2032;</mn>'
OPERATORS = {"sum": "∑", "prod": "∏", "min": "min", "max": "max"}
# Browsers ignore MathML's own attributes for fonts and alignment.
STYLE = """
math.formula { font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math, serif; font-size: 1.16em;
  math-style: normal; }
math.formula mtable { math-style: normal; }
math.formula mtd { text-align: left; text-align: -webkit-left; text-align: -moz-left; padding: .22em 0; }
math.formula mtd + mtd { padding-left: 1em; }
math.formula .under { math-style: compact; }
math.formula .under mtd { text-align: center; text-align: -webkit-center; text-align: -moz-center; padding: .05em 0; }
math.formula mfrac > * { math-style: normal; math-depth: inherit; font-size: inherit; }
math.formula .unknown { font-weight: bold; }
math.formula .part, math.formula .index { font-style: italic; }
math.formula .unknown, math.formula .input, math.formula .part, math.formula .index, math.formula .function,
math.formula .words { font-family: "Latin Modern Roman", "STIX Two Text", Cambria, Georgia, serif; }
math.formula .dimension { font-family: "Latin Modern Sans", system-ui, sans-serif; }
math.formula .label { font-family: "Latin Modern Mono", ui-monospace, Consolas, monospace; }
math.formula .prime { font-family: system-ui, sans-serif; }
math.formula a { color: inherit; text-decoration: none; }
math.formula a:hover { text-decoration: underline; }
"""


def _write_table(rows: Iterable[Iterable[str]], attributes: str = "") -> str:
    lines = ("<mtr>" + "".join(f"<mtd>{cell}</mtd>" for cell in cells) + "</mtr>" for cells in rows)
    return f"<mtable{attributes}>{''.join(lines)}</mtable>"


def _write_identifier(markup: str, style: str) -> str:
    attributes = UPRIGHT if len(markup) == 1 else ""
    return f'<mi class="{style}"{attributes}>{markup}</mi>'


def _write_symbol(symbol: layout.Symbol, anchors: Mapping[str, str]) -> str:
    """Return a number or a name. The name of a component in `anchors` is a link."""
    if symbol.style == "number":
        return f"<mn>{symbol.text}</mn>"
    markup = escape(replace_unprintable(symbol.text)).replace(" ", "&#160;")
    if symbol.component is not None and symbol.component in anchors:
        markup = f'<a href="#{anchors[symbol.component]}">{markup}</a>'
    return _write_identifier(markup, symbol.style)


def _write_mark(text: str) -> str:
    if text == layout.INDENT:
        return '<mi></mi><mspace width="1em"></mspace>'  # the empty operand keeps a sign after it binary
    if text in ("∀", "∃"):
        return f'<mo lspace="0" rspace="0.2em">{text}</mo>'
    if text.isalpha():  # the letter for the integers or the reals
        return _write_identifier(text, "number")
    return f"<mo>{escape(text)}</mo>"


def _write_index(index: layout.Index) -> str:
    markup = _write_identifier(escape(index.letter), "index")
    if index.role:
        markup = f"<msup>{markup}{_write_identifier(escape(index.role), 'index')}</msup>"
    if index.primes:
        markup = f"<mrow>{markup}{PRIME * index.primes}</mrow>"
    return markup


def _choose_scripts_tag(scripts: layout.Scripts) -> str:
    if scripts.below and scripts.above:
        return "msubsup"
    return "msub" if scripts.below else "msup"


def _flatten_rows(formula: layout.Formula) -> list[layout.Formula]:
    """Open up rows within rows, since an operator is spaced by its place in its row."""
    if isinstance(formula, layout.Row | layout.Chain):
        return [part for item in formula.items for part in _flatten_rows(item)]
    return [formula]


def _write_each(formulas: Iterable[layout.Formula], anchors: Mapping[str, str]) -> list[str]:
    return [_write_formula(formula, anchors) for formula in formulas]


def _write_formula(formula: layout.Formula, anchors: Mapping[str, str]) -> str:
    match formula:
        case layout.Symbol():
            return _write_symbol(formula, anchors)
        case layout.Mark(text):
            return _write_mark(text)
        case layout.Index():
            return _write_index(formula)
        case layout.Row() | layout.Chain():
            return f"<mrow>{''.join(_write_each(_flatten_rows(formula), anchors))}</mrow>"
        case layout.Lines(items):
            return _write_table([line] for line in _write_each(items, anchors))
        case layout.Scripts():
            tag = _choose_scripts_tag(formula)
            return f"<{tag}>{''.join(_write_each(layout.list_parts(formula), anchors))}</{tag}>"
        case layout.Fraction(above, below):
            return f"<mfrac>{_write_formula(above, anchors)}{_write_formula(below, anchors)}</mfrac>"
        case layout.Fenced("√", body):
            return f"<msqrt>{_write_formula(body, anchors)}</msqrt>"
        case layout.Fenced(opening, body, closing):
            start_tag = '<mo stretchy="true">' if layout.is_tall(body) else '<mo stretchy="false">'
            return f"<mrow>{start_tag}{opening}</mo>{_write_formula(body, anchors)}{start_tag}{closing}</mo></mrow>"
        case layout.LargeOperator(operator, items):
            under = _write_table(([line] for line in _write_each(items, anchors)), ' class="under"')
            return f'<munder><mo movablelimits="false" rspace="0.25em">{OPERATORS[operator]}</mo>{under}</munder>'
        case layout.Cases(rows, closed):
            table = _write_table(_write_each(pair, anchors) for pair in rows)
            closing_brace = "<mo>}</mo>" if closed else ""
            return f"<mrow><mo>{{</mo>{table}{closing_brace}</mrow>"


def write_mathml(formula: layout.Formula, anchors: Mapping[str, str] | None = None) -> str:
    """Return a formula as a `math` element. `anchors` says where each component is, so that its name links there."""
    with deep_stack():
        return f'<math class="formula" displaystyle="true">{_write_formula(formula, anchors or {})}</math>'
