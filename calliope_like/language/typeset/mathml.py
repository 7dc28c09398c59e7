"""Writes a formula as MathML Core, which browsers draw by themselves."""

from collections.abc import Iterable, Mapping
from html import escape

from calliope_like.language.limits import deep_stack
from calliope_like.language.typeset import layout

PLAIN = ' mathvariant="normal"'  # else a single letter is swapped for one that few fonts have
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


def _table(rows: Iterable[Iterable[str]], attributes: str = "") -> str:
    lines = ("<mtr>" + "".join(f"<mtd>{cell}</mtd>" for cell in cells) + "</mtr>" for cells in rows)
    return f"<mtable{attributes}>{''.join(lines)}</mtable>"


def _word(text: str, style: str) -> str:
    return f'<mi class="{style}"{PLAIN * (len(text) == 1)}>{text}</mi>'


def _mathml(formula: layout.Formula, anchors: Mapping[str, str]) -> str:

    def each(*parts: layout.Formula) -> list[str]:
        return [_mathml(part, anchors) for part in parts]

    match formula:
        case layout.Symbol(text, "number"):
            return f"<mn>{text}</mn>"
        case layout.Symbol(text, style):
            component = formula.component or ""
            shown = escape("".join(c if c.isprintable() else " " for c in text)).replace(" ", "&#160;")
            return _word(f'<a href="#{anchors[component]}">{shown}</a>' if component in anchors else shown, style)
        case layout.Mark(layout.INDENT):
            return '<mi></mi><mspace width="1em"></mspace>'  # the empty operand keeps a sign after it binary
        case layout.Mark("∀" | "∃" as text):
            return f'<mo lspace="0" rspace="0.2em">{text}</mo>'
        case layout.Mark(text):
            return _word(text, "number") if text.isalpha() else f"<mo>{escape(text)}</mo>"
        case layout.Index(_, letter, role, primes):
            base = _word(escape(letter), "index")
            base = f"<msup>{base}{_word(escape(role), 'index')}</msup>" if role else base
            return f"<mrow>{base}{PRIME * primes}</mrow>" if primes else base
        case layout.Row() | layout.Chain():
            return f"<mrow>{''.join(each(*_flat(formula)))}</mrow>"
        case layout.Lines(items):
            return _table([line] for line in each(*items))
        case layout.Scripts(_, below, above):
            tag = "msubsup" if below and above else "msub" if below else "msup"
            return f"<{tag}>{''.join(each(*layout.parts(formula)))}</{tag}>"
        case layout.Fraction(above, below):
            return f"<mfrac>{''.join(each(above, below))}</mfrac>"
        case layout.Fenced("√", body):
            return f"<msqrt>{_mathml(body, anchors)}</msqrt>"
        case layout.Fenced(opening, body, closing):
            tag = f'<mo stretchy="{str(layout.is_tall(body)).lower()}">'
            return f"<mrow>{tag}{opening}</mo>{_mathml(body, anchors)}{tag}{closing}</mo></mrow>"
        case layout.Large(operator, items):
            under = _table(([line] for line in each(*items)), ' class="under"')
            return f'<munder><mo movablelimits="false" rspace="0.25em">{OPERATORS[operator]}</mo>{under}</munder>'
        case layout.Cases(rows, closed):
            table = _table(each(*pair) for pair in rows)
            return f"<mrow><mo>{{</mo>{table}{'<mo>}</mo>' * closed}</mrow>"


def _flat(formula: layout.Formula) -> list[layout.Formula]:
    """An operator is spaced by its place in its row, so rows within rows are opened up."""
    if isinstance(formula, layout.Row | layout.Chain):
        return [part for item in formula.items for part in _flat(item)]
    return [formula]


def mathml_of(formula: layout.Formula, anchors: Mapping[str, str] | None = None) -> str:
    """`anchors` says where on the page each component is, so that its name can link there."""
    with deep_stack():
        return f'<math class="formula" displaystyle="true">{_mathml(formula, anchors or {})}</math>'
