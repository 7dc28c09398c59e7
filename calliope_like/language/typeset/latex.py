"""Writes a formula as LaTeX that TeX, MathJax and KaTeX all read, and a document as a LaTeX article.

GitHub counts the braces on a page and refuses some macros, so a formula has few of the first and none of the second.
"""

import re
import unicodedata
from itertools import groupby

from calliope_like.language.limits import deep_stack
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.document import Document, Entry, grouped, spans

MARKS = {
    "\N{MINUS SIGN}": "-",
    "\N{DOT OPERATOR}": r"\cdot",
    "\N{LOGICAL AND}": r"\land",
    "\N{LOGICAL OR}": r"\lor",
    "\N{DOUBLE-STRUCK CAPITAL Z}": r"\mathbb Z",
    "\N{DOUBLE-STRUCK CAPITAL R}": r"\mathbb R",
    layout.INDENT: r"\quad",
    "¬": r"\neg",
    "≠": r"\neq",
    "≤": r"\leq",
    "≥": r"\geq",
    "∈": r"\in",
    "∀": r"\forall\,",
    "∃": r"\exists\,",
    "⊖": r"\ominus",
    "⊕": r"\oplus",
    "⟺": r"\iff",
    "∞": r"\infty",
    "{": r"\{",
    "}": r"\}",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "⌈": r"\lceil",
    "⌉": r"\rceil",
}
FONTS = {"unknown": "mathbf", "part": "mathit", "index": "mathit", "dimension": "mathsf", "label": "mathtt"}
IN_MATH = {c: "\\" + c for c in "_#%&${} "} | {"\\": r"\backslash ", "^": r"\wedge ", "~": r"\sim ", "`": r"\text{'}"}
IN_MATH |= {c: rf"\text{{{c}}}" for c in "-'\""} | {c: f"{{{c}}}" for c in ":<>=+*[]"}
IN_TEXT = {c: "\\" + c for c in "_#%&${}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "`": r"\textasciigrave{}",
    "-": "-{}",
    "[": "{[}",
    "]": "{]}",
    "⊖": r"\ensuremath{\ominus}",
}
GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa mu nu xi pi rho sigma tau phi chi psi omega"
PREAMBLE = r"""\documentclass[10pt,a4paper]{article}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
  %% pdfLaTeX stops at a character that it has no glyph for, so such a one gets a substitute.
  \newcommand{\substitute}[3]{\ifcsname u8:\detokenize{#1}\endcsname\else\DeclareUnicodeCharacter{#2}{#3}\fi}
%s\fi
\usepackage[margin=18mm]{geometry}
\usepackage{amsmath,amssymb,graphicx}
\usepackage[colorlinks,linkcolor=blue]{hyperref}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\setcounter{secnumdepth}{1}
\setcounter{tocdepth}{1}
\raggedright
%% A formula that is still too wide once it is broken is scaled to the page.
\newsavebox{\formulabox}
\newcommand{\formula}[1]{\par\nopagebreak\sbox{\formulabox}{$\displaystyle #1$}%%
  \ifdim\wd\formulabox>\linewidth\resizebox{\linewidth}{!}{\usebox{\formulabox}}\else\usebox{\formulabox}\fi
  \par\smallskip}
\begin{document}"""


def _letters(text: str) -> str:
    """Escape text for math mode, where only ASCII is safe."""
    runs = groupby((c if c.isprintable() else " " for c in text), str.isascii)
    return "".join(
        "".join(IN_MATH.get(c, c) for c in run) if is_ascii else rf"\text{{{''.join(run)}}}" for is_ascii, run in runs
    )


def _group(text: str) -> str:
    return text if len(text) == 1 else f"{{{text}}}"


def _index(letter: str) -> str:
    return letter if letter.isascii() and letter.isalpha() else rf"\mathit{{{_letters(letter)}}}"


def _cell(formula: layout.Formula) -> str:
    return r"\displaystyle " * layout.is_tall(formula) + _latex(formula)


def _latex(formula: layout.Formula) -> str:
    match formula:
        case layout.Symbol(text, "number") | layout.Mark(text):
            return MARKS.get(text, text)
        case layout.Symbol(text, "words"):
            return rf"\text{{{text}}}"
        case layout.Symbol(text, style):
            return rf"\{FONTS.get(style, 'mathrm')}{{{_letters(text)}}}"
        case layout.Index(_, letter, role, primes):
            if not role:
                return _index(letter) + "'" * primes
            return _index(letter) + "^" + _group(r"\prime " * primes + _index(role))
        case layout.Row(items) | layout.Chain(items):
            return " ".join(filter(None, map(_latex, items))).replace(" ,", ",")
        case layout.Lines(items):
            lines = " \\\\ & ".join(map(_latex, items))
            return rf"\begin{{aligned}} & {lines} \end{{aligned}}" if len(items) > 1 else lines
        case layout.Scripts(base, below, above):
            text = _group(_latex(base)) if isinstance(base, layout.Index | layout.Scripts) else _latex(base)
            return text + "".join(mark + _group(_latex(part)) for mark, part in (("_", below), ("^", above)) if part)
        case layout.Fraction(above, below):
            return rf"\frac{{{_cell(above)}}}{{{_cell(below)}}}"
        case layout.Fenced("√", body):
            return rf"\sqrt{{{_latex(body)}}}"
        case layout.Fenced(opening, body, closing):
            left, right = MARKS.get(opening, opening), MARKS.get(closing, closing)
            if layout.is_tall(body) or opening in "|[":  # a bare [ after a line break would be read as its option
                return rf"\left{left} {_latex(body)} \right{right}"
            return f"{left}{' ' * left[-1].isalpha()}{_latex(body)}{right}"
        case layout.Large(operator, items):
            under = " \\\\ ".join(map(_latex, items))
            return rf"\{operator}_" + _group(rf"\substack{{{under}}}" if len(items) > 1 else under)
        case layout.Cases(rows, closed):
            gap = r" \\[1.5ex] " if any(map(layout.is_tall, layout.parts(formula))) else r" \\ "
            lines = gap.join(f"{_cell(value)} & {_cell(when)}" for value, when in rows)
            text = rf"\begin{{cases}} {lines} \end{{cases}}"
            return rf"\left. {text} \right\}}" if closed else text


def latex_of(formula: layout.Formula) -> str:
    with deep_stack():
        return _latex(formula)


def _text(text: str) -> str:
    escaped = (("".join(IN_TEXT.get(c, c) for c in span), is_code) for span, is_code in spans(text))
    return "".join(rf"\texttt{{{span}}}" if is_code else span for span, is_code in escaped)


def _substitute(character: str) -> str:
    name = unicodedata.name(character, "").lower().removeprefix("greek small letter ")
    plain = unicodedata.normalize("NFKD", character)
    if name in GREEK.split() or character in MARKS:
        return rf"\ensuremath{{{MARKS.get(character) or chr(92) + name}}}"
    return plain if plain.isascii() and plain.isalnum() else f"[U+{ord(character):04X}]"


def _entry(entry: Entry) -> list[str]:
    name = re.sub(r"(?<=.{40}[a-z_])(?=[A-Z])", r"\\allowbreak ", _text(entry.name))
    lines = [rf"\subsection*{{\hypertarget{{{entry.anchor}}}{{}}{name}}}", _text(entry.description)]
    if entry.formula:
        lines[-1] += "\n" + rf"\formula{{{latex_of(entry.formula)}}}"
    facts = [rf"\textit{{{title}:}} {_text(fact)}" for title, fact in entry.facts.items()]
    for title, others in entry.links.items():
        links = (rf"\hyperlink{{{other.anchor}}}{{{_text(other.name)}}}" for other in others)
        facts.append(rf"\textit{{{title}:}} {', '.join(links)}")
    return [*lines, *([r"{\small " + "\\\\\n".join(facts) + r"\par}"] if facts else [])]


def article(document: Document) -> str:
    blocks = [rf"\title{{{_text(document.title)}}}\author{{}}\date{{}}\maketitle", r"\tableofcontents"]
    blocks += [r"\section{Notation}", *map(_text, document.notes)]
    for heading, entries in grouped(document.entries).items():
        blocks += [rf"\section{{{heading}}}", *(line for entry in entries for line in _entry(entry) if line)]
    body = "\n\n".join(blocks)
    unusual = sorted(set(re.findall(r"[^\x00-\x7f]", body)))
    substitutes = "".join(f"  \\substitute{{{c}}}{{{ord(c):04X}}}{{{_substitute(c)}}}\n" for c in unusual)
    return f"{PREAMBLE % substitutes}\n\n{body}\n\n\\end{{document}}\n"
