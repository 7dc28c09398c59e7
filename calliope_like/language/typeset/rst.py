"""Writes a document as reStructuredText, for Sphinx or Docutils."""

import re

from calliope_like.language.typeset.document import Document, Entry, grouped, spans
from calliope_like.language.typeset.latex import latex_of


def _text(text: str) -> str:
    """An escaped space is nothing, and lets code begin or end within a word."""
    marked = (
        rf"\ ``{span}``\ " if is_code else re.sub(r"[\\*`|:<>\[\]]|_(?![^\W_])", r"\\\g<0>", span)
        for span, is_code in spans(text)
    )
    line = re.sub(r"(^| )\\ (?=``)|(?<=``)\\ (?=$|[ ,.])", lambda match: match[1] or "", "".join(marked))
    # What opens a line could make it a list, a comment or a rule.
    return r"\ " + line if re.match(r"\w+[.)]( |$)|[^\w`\\]", line) else line


def _heading(title: str, rule: str) -> str:
    return f"{title}\n{rule * (len(title) if title.isascii() else 2 * len(title))}"


def _entry(entry: Entry) -> list[str]:
    facts = [f":{title}: {_text(fact)}" for title, fact in entry.facts.items()]
    for title, others in entry.links.items():
        facts.append(f":{title}: " + ", ".join(f"`{other.name} <{other.anchor}_>`__" for other in others))
    formula = f".. math::\n\n   {latex_of(entry.formula)}" if entry.formula else ""
    heading = _heading(_text(entry.name), "^")
    return [f".. _`{entry.anchor}`:", heading, _text(entry.description), formula, "\n".join(facts)]


def page(document: Document) -> str:
    blocks = [_heading(_text(document.title), "="), _heading("Notation", "-"), *map(_text, document.notes)]
    for heading, entries in grouped(document.entries).items():
        blocks += [_heading(heading, "-"), *(block for entry in entries for block in _entry(entry))]
    return "\n\n".join(filter(None, blocks)) + "\n"
