"""Writes a document as Markdown: on one page, or on a page a topic so that GitHub draws every formula."""

import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import PureWindowsPath

from calliope_like.language.typeset.document import (
    Document,
    Entry,
    group_by_heading,
    list_table_columns,
    split_code_spans,
)
from calliope_like.language.typeset.latex import to_latex

# GitHub stops drawing formulas once a page has had this many of them and of their opening braces.
GITHUB_BUDGET = 2000
INDEX = "README.md"
ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "<span>$</span>", "~": "&#126;", "`": "&#96;"}
# Gives the address that a link to an entry has on the page that is being written.
Locator = Callable[[Entry], str]


def _escape(prose: str) -> str:
    """Escape whatever Markdown would read as markup."""
    # An underscore within a word is no markup, and names are full of them.
    prose = re.sub(r"[\\*\[\]{}#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", prose)
    return re.sub(r"[&<>$~`]", lambda match: ENTITIES[match[0]], prose).replace("|", "&#124;")


def _write_text(text: str, in_table: bool = False) -> str:
    """Return a user's text as one line of Markdown, in which only code is marked up."""
    line = ""
    for span, is_code in split_code_spans(text):
        if not is_code:
            line += _escape(span)
        elif in_table:
            line += "`" + span.replace("|", r"\|") + "`"
        else:
            line += f"`{span}`"
    if in_table:
        return line
    # What opens a line could make it a list or another kind of block.
    return re.sub(r"^(\d*)([-+=.)!?:])", lambda match: f"{match[1]}&#{ord(match[2])};", line)


def _write_links(entries: Iterable[Entry], locate: Locator) -> str:
    return ", ".join(f"[{_escape(entry.name)}]({locate(entry)})" for entry in entries)


def _indent(text: str) -> str:
    return textwrap.indent(text, "    ")


def _write_yaml_block(source: str) -> str:
    """Return YAML as a code block, whose fence is longer than any run of backticks in it."""
    longest_run = max(map(len, re.findall("`+", source)), default=0)
    fence = "`" * max(3, longest_run + 1)
    return f"{fence}yaml\n{source}\n{fence}"


def _write_entry(entry: Entry, locate: Locator, mkdocs: bool) -> list[str]:
    """Return the blocks of an entry that has a formula."""
    assert entry.formula is not None
    blocks = [f'### <a id="{entry.anchor}"></a>{_escape(entry.name)}', _write_text(entry.description)]
    formula = to_latex(entry.formula)
    facts = [f"- {title}: {_write_text(fact)}" for title, fact in entry.facts.items()]
    if not mkdocs:
        facts += [f"- {title}: {_write_links(others, locate)}" for title, others in entry.links.items()]
        return [*blocks, f"```math\n{formula}\n```", "\n".join(facts)]
    blocks += ['=== "Math"', _indent(f"$$\n{formula}\n$$")]
    blocks += ['=== "YAML"', _indent(_write_yaml_block(entry.source))]
    blocks.append("\n".join(facts))
    for title, others in entry.links.items():
        links = "\n".join(f"- {_write_links([other], locate)}" for other in others)
        blocks += [f'??? info "{title}"', _indent(links)]
    return blocks


def _write_table(entries: list[Entry], locate: Locator) -> str:
    """Return entries that have no formula as a table, with a row for each."""
    fact_titles, link_titles = list_table_columns(entries)
    titles = ["Name", "Description", *fact_titles, *link_titles]
    rows = [titles, ["---"] * len(titles)]
    for entry in entries:
        cells = [f'<a id="{entry.anchor}"></a>`{entry.name}`', _write_text(entry.description, in_table=True)]
        cells += [_write_text(entry.facts.get(title, ""), in_table=True) for title in fact_titles]
        cells += [_write_links(entry.links.get(title, ()), locate) for title in link_titles]
        rows.append(cells)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in rows)


def _write_sections(entries: Iterable[Entry], locate: Locator, mkdocs: bool = False) -> list[str]:
    """Return the blocks of the entries, under their headings."""
    blocks = []
    for heading, members in group_by_heading(entries).items():
        blocks.append(f"## {heading}")
        if members[0].formula:
            blocks += [block for entry in members for block in _write_entry(entry, locate, mkdocs)]
        else:
            blocks.append(_write_table(members, locate))
    return blocks


def _write_notation(document: Document) -> list[str]:
    return ["## Notation", "\n".join(f"- {_write_text(note)}" for note in document.notes)]


def _join_blocks(blocks: Iterable[str]) -> str:
    return "\n\n".join(block for block in blocks if block) + "\n"


def page(document: Document, mkdocs: bool = False) -> str:
    """Return a document as one page of Markdown.

    With `mkdocs`, formulas and their YAML are on tabs, and links are folded, as Material for MkDocs shows them.
    """
    sections = _write_sections(document.entries, lambda entry: f"#{entry.anchor}", mkdocs)
    return _join_blocks([f"# {_write_text(document.title)}", *_write_notation(document), *sections])


def _count_github_cost(entry: Entry) -> int:
    """Return how much of `GITHUB_BUDGET` an entry takes."""
    if entry.formula is None:
        return 0
    return 1 + to_latex(entry.formula).count("{")


def fits_github(entries: Sequence[Entry]) -> bool:
    """Return whether GitHub would draw all the formulas of these entries on one page."""
    return sum(map(_count_github_cost, entries)) <= GITHUB_BUDGET


def _choose_topic(entry: Entry) -> str:
    """Return the stem of an entry's page, which is named after the file that first defined it."""
    places = entry.component.places
    file = PureWindowsPath(places[0].file if places else "math")  # which splits at either kind of slash
    topic = re.sub(r"[^a-z0-9]+", "_", file.stem.lower()).strip("_") or "math"
    return "readme_" if topic == "readme" else topic  # the index has that name


def _split_into_topics(entries: Sequence[Entry]) -> dict[str, list[Entry]]:
    """Group entries by topic, and split one that is too long for GitHub into numbered parts."""
    by_topic: dict[str, list[Entry]] = {}
    for members in group_by_heading(entries).values():
        for entry in members:
            by_topic.setdefault(_choose_topic(entry), []).append(entry)
    parts: dict[str, list[Entry]] = {}
    for topic, members in sorted(by_topic.items()):
        number = 1
        spent = 0
        for entry in members:
            cost = _count_github_cost(entry)
            if spent + cost > GITHUB_BUDGET:
                number += 1
                spent = 0
            spent += cost
            parts.setdefault(topic if number == 1 else f"{topic}-{number}", []).append(entry)
    return parts


def pages(document: Document) -> dict[str, str]:
    """Return the files of a folder, by name. The first has the notation, the dimensions and the contents."""
    dimensions = [entry for entry in document.entries if entry.group == "dimensions"]
    topics = _split_into_topics([entry for entry in document.entries if entry.group != "dimensions"])
    file_of_entry = {entry: f"{topic}.md" for topic, members in topics.items() for entry in members}

    def locate_from(file: str, entry: Entry) -> str:
        if file_of_entry[entry] == file:
            return f"#{entry.anchor}"
        return f"{file_of_entry[entry]}#{entry.anchor}"

    locate_from_index = partial(locate_from, INDEX)
    document_title = _write_text(document.title)
    link_to_index = f"Part of [{document_title}]({INDEX}), which has the notation and the indices."
    files = {}
    contents = ["| Topic | Objectives, constraints and variables |", "| --- | --- |"]
    for topic, members in topics.items():
        file = f"{topic}.md"
        title = re.sub(r"[_-]", " ", topic).strip().capitalize()
        files[file] = _join_blocks([f"# {title}", link_to_index, *_write_sections(members, partial(locate_from, file))])
        listed = [entry for entry in members if entry.group.endswith(("objectives", "constraints", "variables"))]
        contents.append(f"| [{title}]({file}) | {_write_links(listed, locate_from_index)} |")
    index = [f"# {document_title}", "## Contents", "\n".join(contents), *_write_notation(document)]
    index += _write_sections(dimensions, locate_from_index)
    return {INDEX: _join_blocks(index), **files}
