"""Writes a formula as LaTeX that TeX, MathJax and KaTeX all read, and a document as a LaTeX article.

GitHub counts the braces on a page and refuses some macros, so a formula has few of the first and none of the second.
"""

import re
import unicodedata
from itertools import groupby

from calliope_like.language.limits import deep_stack
from calliope_like.language.typeset import layout
from calliope_like.language.typeset.document import (
    Document,
    Entry,
    group_by_heading,
    replace_unprintable,
    split_code_spans,
)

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
MATH_ESCAPES = {
    **{character: "\\" + character for character in "_#%&${} "},
    **{character: rf"\text{{{character}}}" for character in "-'\""},
    **{character: f"{{{character}}}" for character in ":<>=+*[]"},  # in braces, they are not spaced as operators
    "\\": r"\backslash ",
    "^": r"\wedge ",
    "~": r"\sim ",
    "`": r"\text{'}",
}
TEXT_ESCAPES = {
    **{character: "\\" + character for character in "_#%&${}"},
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


def _escape_math(text: str) -> str:
    """Escape text for math mode, where only ASCII is safe."""
    parts = []
    for is_ascii, characters in groupby(replace_unprintable(text), str.isascii):
        if is_ascii:
            parts += [MATH_ESCAPES.get(character, character) for character in characters]
        else:
            parts.append(rf"\text{{{''.join(characters)}}}")
    return "".join(parts)


def _add_braces(text: str) -> str:
    """Make text one argument. A single character needs no braces for that."""
    return text if len(text) == 1 else f"{{{text}}}"


def _write_letter(letter: str) -> str:
    """Return the letter or the role of an index, in italics."""
    return letter if letter.isascii() and letter.isalpha() else rf"\mathit{{{_escape_math(letter)}}}"


def _write_index(index: layout.Index) -> str:
    if not index.role:
        return _write_letter(index.letter) + "'" * index.primes
    return _write_letter(index.letter) + "^" + _add_braces(r"\prime " * index.primes + _write_letter(index.role))


def _write_full_size(formula: layout.Formula) -> str:
    """Return a part of a fraction or of cases, where TeX would otherwise shrink a tall formula."""
    text = _write_formula(formula)
    return rf"\displaystyle {text}" if layout.is_tall(formula) else text


def _write_scripts(scripts: layout.Scripts) -> str:
    text = _write_formula(scripts.base)
    if isinstance(scripts.base, layout.Index | layout.Scripts):  # it may have scripts of its own
        text = _add_braces(text)
    if scripts.below:
        text += "_" + _add_braces(_write_formula(scripts.below))
    if scripts.above:
        text += "^" + _add_braces(_write_formula(scripts.above))
    return text


def _write_fenced(fenced: layout.Fenced) -> str:
    """Return a root, or a formula in brackets that grow with it if need be."""
    body = _write_formula(fenced.body)
    if fenced.opening == "√":
        return rf"\sqrt{{{body}}}"
    left = MARKS.get(fenced.opening, fenced.opening)
    right = MARKS.get(fenced.closing, fenced.closing)
    # A bare [ after a line break would be read as its option.
    if layout.is_tall(fenced.body) or fenced.opening in "|[":
        return rf"\left{left} {body} \right{right}"
    if left[-1].isalpha():  # a space ends the name of the macro
        left += " "
    return left + body + right


def _write_cases(cases: layout.Cases) -> str:
    line_break = r" \\[1.5ex] " if any(map(layout.is_tall, layout.list_parts(cases))) else r" \\ "
    lines = [f"{_write_full_size(value)} & {_write_full_size(condition)}" for value, condition in cases.rows]
    text = rf"\begin{{cases}} {line_break.join(lines)} \end{{cases}}"
    return rf"\left. {text} \right\}}" if cases.closed else text


def _write_formula(formula: layout.Formula) -> str:
    match formula:
        case layout.Symbol(text, "number") | layout.Mark(text):
            return MARKS.get(text, text)
        case layout.Symbol(text, "words"):
            return rf"\text{{{text}}}"
        case layout.Symbol(text, style):
            return rf"\{FONTS.get(style, 'mathrm')}{{{_escape_math(text)}}}"
        case layout.Index():
            return _write_index(formula)
        case layout.Row(items) | layout.Chain(items):
            return " ".join(filter(None, map(_write_formula, items))).replace(" ,", ",")
        case layout.Lines(items):
            lines = r" \\ & ".join(map(_write_formula, items))
            return rf"\begin{{aligned}} & {lines} \end{{aligned}}" if len(items) > 1 else lines
        case layout.Scripts():
            return _write_scripts(formula)
        case layout.Fraction(above, below):
            return rf"\frac{{{_write_full_size(above)}}}{{{_write_full_size(below)}}}"
        case layout.Fenced():
            return _write_fenced(formula)
        case layout.LargeOperator(operator, items):
            under = r" \\ ".join(map(_write_formula, items))
            if len(items) > 1:
                under = rf"\substack{{{under}}}"
            return rf"\{operator}_" + _add_braces(under)
        case layout.Cases():
            return _write_cases(formula)


def to_latex(formula: layout.Formula) -> str:
    """Return a formula as LaTeX for math mode, without dollar signs round it."""
    with deep_stack():
        return _write_formula(formula)


def _write_text(text: str) -> str:
    """Return a user's text as LaTeX, with what stands between backticks in typewriter type."""
    parts = []
    for span, is_code in split_code_spans(text):
        escaped = "".join(TEXT_ESCAPES.get(character, character) for character in span)
        parts.append(rf"\texttt{{{escaped}}}" if is_code else escaped)
    return "".join(parts)


def _choose_substitute(character: str) -> str:
    """Return what pdfLaTeX shows for a character that it lacks: a math symbol, plain letters or the code point."""
    if character in MARKS:
        return rf"\ensuremath{{{MARKS[character]}}}"
    name = unicodedata.name(character, "").lower().removeprefix("greek small letter ")
    if name in GREEK.split():
        return rf"\ensuremath{{\{name}}}"
    plain = unicodedata.normalize("NFKD", character)
    if plain.isascii() and plain.isalnum():
        return plain
    return f"[U+{ord(character):04X}]"


def _declare_substitutes(body: str) -> str:
    """Return a line of the preamble for each character in `body` that is not ASCII."""
    characters = sorted(character for character in set(body) if not character.isascii())
    return "".join(
        f"  \\substitute{{{character}}}{{{ord(character):04X}}}{{{_choose_substitute(character)}}}\n"
        for character in characters
    )


def _write_entry(entry: Entry) -> list[str]:
    """Return the paragraphs of an entry: its heading, its description and formula, and its facts and links."""
    # A long name may be broken before a capital letter.
    name = re.sub(r"(?<=.{40}[a-z_])(?=[A-Z])", r"\\allowbreak ", _write_text(entry.name))
    paragraphs = [rf"\subsection*{{\hypertarget{{{entry.anchor}}}{{}}{name}}}"]
    body = _write_text(entry.description)
    if entry.formula:
        body += "\n" + rf"\formula{{{to_latex(entry.formula)}}}"
    if body:
        paragraphs.append(body)
    facts = [rf"\textit{{{title}:}} {_write_text(fact)}" for title, fact in entry.facts.items()]
    for title, others in entry.links.items():
        links = (rf"\hyperlink{{{other.anchor}}}{{{_write_text(other.name)}}}" for other in others)
        facts.append(rf"\textit{{{title}:}} {', '.join(links)}")
    if facts:
        paragraphs.append(r"{\small " + "\\\\\n".join(facts) + r"\par}")
    return paragraphs


def article(document: Document) -> str:
    """Return a document as a complete LaTeX article."""
    blocks = [rf"\title{{{_write_text(document.title)}}}\author{{}}\date{{}}\maketitle", r"\tableofcontents"]
    blocks += [r"\section{Notation}", *map(_write_text, document.notes)]
    for heading, entries in group_by_heading(document.entries).items():
        blocks.append(rf"\section{{{heading}}}")
        for entry in entries:
            blocks += _write_entry(entry)
    body = "\n\n".join(blocks)
    return f"{PREAMBLE % _declare_substitutes(body)}\n\n{body}\n\n\\end{{document}}\n"
