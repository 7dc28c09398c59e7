"""Writes a document as reStructuredText, for Sphinx or Docutils."""

import re

from calliope_like.language.typeset.document import (
    Document,
    Entry,
    group_by_heading,
    split_code_spans,
)
from calliope_like.language.typeset.latex import to_latex

# The characters of inline markup. An underscore is one only at the end of a word.
MARKUP = re.compile(r"[\\*`|:<>\[\]]|_(?![^\W_])")
# An escaped space beside code, where a real space, punctuation or an end of the line sets the code off already.
NEEDLESS_ESCAPED_SPACE = re.compile(r"(^| )\\ (?=``)|(?<=``)\\ (?=$|[ ,.])")
# What could make a line a list, a comment or a rule if it opened it.
BLOCK_START = re.compile(r"\w+[.)]( |$)|[^\w`\\]")


def _write_text(text: str) -> str:
    """Return a user's text as one line, in which only code is marked up."""
    line = ""
    for span, is_code in split_code_spans(text):
        if is_code:
            line += rf"\ ``{span}``\ "  # an escaped space shows as nothing, and lets code begin or end within a word
        else:
            line += MARKUP.sub(r"\\\g<0>", span)
    line = NEEDLESS_ESCAPED_SPACE.sub(lambda match: match[1] or "", line)
    return r"\ " + line if BLOCK_START.match(line) else line


def _write_heading(title: str, underline: str) -> str:
    """Return an underlined title. Characters beyond ASCII may be two columns wide, so they get a longer line."""
    width = len(title) if title.isascii() else 2 * len(title)
    return f"{title}\n{underline * width}"


def _write_entry(entry: Entry) -> list[str]:
    """Return the blocks of an entry, some of which may be empty."""
    blocks = [f".. _`{entry.anchor}`:", _write_heading(_write_text(entry.name), "^"), _write_text(entry.description)]
    if entry.formula:
        blocks.append(f".. math::\n\n   {to_latex(entry.formula)}")
    facts = [f":{title}: {_write_text(fact)}" for title, fact in entry.facts.items()]
    for title, others in entry.links.items():
        facts.append(f":{title}: " + ", ".join(f"`{other.name} <{other.anchor}_>`__" for other in others))
    return [*blocks, "\n".join(facts)]


def page(document: Document) -> str:
    """Return a document as one page of reStructuredText."""
    blocks = [_write_heading(_write_text(document.title), "="), _write_heading("Notation", "-")]
    blocks += map(_write_text, document.notes)
    for heading, entries in group_by_heading(document.entries).items():
        blocks.append(_write_heading(heading, "-"))
        for entry in entries:
            blocks += _write_entry(entry)
    return "\n\n".join(block for block in blocks if block) + "\n"
