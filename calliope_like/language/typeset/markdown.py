"""Writes a document as Markdown: on one page, or on a page a topic so that GitHub draws every formula."""

import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from pathlib import PureWindowsPath

from calliope_like.language.typeset.document import Document, Entry, grouped, spans
from calliope_like.language.typeset.latex import latex_of

# GitHub stops drawing formulas once a page has had this many of them and of their opening braces.
GITHUB_BUDGET = 2000
INDEX = "README.md"
ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "<span>$</span>", "~": "&#126;", "`": "&#96;"}
Target = Callable[[Entry], str]


def _escaped(span: str) -> str:
    # An underscore within a word is no markup, and names are full of them.
    span = re.sub(r"[\\*\[\]{}#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", span)
    return re.sub(r"[&<>$~`]", lambda match: ENTITIES[match[0]], span).replace("|", "&#124;")


def _text(text: str, in_table: bool = False) -> str:
    line = "".join(
        f"`{span.replace('|', chr(92) + '|') if in_table else span}`" if is_code else _escaped(span)
        for span, is_code in spans(text)
    )
    return line if in_table else re.sub(r"^(\d*)([-+=.)!?:])", lambda match: f"{match[1]}&#{ord(match[2])};", line)


def _links(entries: Iterable[Entry], target: Target) -> str:
    return ", ".join(f"[{_escaped(entry.name)}]({target(entry)})" for entry in entries)


def _indented(text: str) -> str:
    return textwrap.indent(text, "    ")


def _entry(entry: Entry, target: Target, mkdocs: bool) -> list[str]:
    assert entry.formula is not None
    blocks = [f'### <a id="{entry.anchor}"></a>{_escaped(entry.name)}', _text(entry.description)]
    formula = latex_of(entry.formula)
    facts = [f"- {title}: {_text(fact)}" for title, fact in entry.facts.items()]
    if not mkdocs:
        facts += [f"- {title}: {_links(others, target)}" for title, others in entry.links.items()]
        return [*blocks, f"```math\n{formula}\n```", "\n".join(facts)]
    fence = "`" * max(3, 1 + max(map(len, re.findall("`+", source := entry.source)), default=0))
    blocks += [
        '=== "Math"',
        _indented(f"$$\n{formula}\n$$"),
        '=== "YAML"',
        _indented(f"{fence}yaml\n{source}\n{fence}"),
    ]
    blocks.append("\n".join(facts))
    for title, others in entry.links.items():
        blocks += [f'??? info "{title}"', _indented("\n".join(f"- {_links([other], target)}" for other in others))]
    return blocks


def _table(entries: list[Entry], target: Target) -> str:
    facts = list(dict.fromkeys(title for entry in entries for title in entry.facts))
    links = list(dict.fromkeys(title for entry in entries for title in entry.links))
    rows = [["Name", "Description", *facts, *links], ["---"] * (2 + len(facts) + len(links))]
    for entry in entries:
        texts = (entry.description, *(entry.facts.get(title, "") for title in facts))
        name = f'<a id="{entry.anchor}"></a>`{entry.name}`'
        linked = (_links(entry.links.get(title, ()), target) for title in links)
        rows.append([name, *(_text(text, in_table=True) for text in texts), *linked])
    return "\n".join(f"| {' | '.join(cells)} |" for cells in rows)


def _sections(entries: Iterable[Entry], target: Target, mkdocs: bool = False) -> list[str]:
    blocks = []
    for heading, members in grouped(entries).items():
        blocks.append(f"## {heading}")
        if members[0].formula:
            blocks += [block for entry in members for block in _entry(entry, target, mkdocs)]
        else:
            blocks.append(_table(members, target))
    return blocks


def _opening(document: Document) -> list[str]:
    return [f"# {_text(document.title)}", "## Notation", "\n".join(f"- {_text(note)}" for note in document.notes)]


def _joined(blocks: Iterable[str]) -> str:
    return "\n\n".join(filter(None, blocks)) + "\n"


def page(document: Document, mkdocs: bool = False) -> str:
    """With `mkdocs`, formulas and their YAML are on tabs, and links are folded, as Material for MkDocs shows them."""
    return _joined([*_opening(document), *_sections(document.entries, lambda entry: f"#{entry.anchor}", mkdocs)])


def _cost(entry: Entry) -> int:
    return 1 + latex_of(entry.formula).count("{") if entry.formula else 0


def fits_github(entries: Sequence[Entry]) -> bool:
    return sum(map(_cost, entries)) <= GITHUB_BUDGET


def _topics(entries: Sequence[Entry]) -> dict[str, list[Entry]]:
    """Group entries by the file that first defined them, and split a topic that is too long."""
    by_file: dict[str, list[Entry]] = {}
    for entry in (entry for members in grouped(entries).values() for entry in members):
        file = PureWindowsPath(entry.component.places[0].file if entry.component.places else "math")
        topic = re.sub(r"[^a-z0-9]+", "_", file.stem.lower()).strip("_") or "math"
        by_file.setdefault(topic + "_" * (topic == "readme"), []).append(entry)
    topics: dict[str, list[Entry]] = {}
    for topic, members in sorted(by_file.items()):
        count, spent = 1, 0
        for entry in members:
            if (spent := spent + _cost(entry)) > GITHUB_BUDGET:
                count, spent = count + 1, _cost(entry)
            topics.setdefault(topic + f"-{count}" * (count > 1), []).append(entry)
    return topics


def pages(document: Document) -> dict[str, str]:
    """Return the files of a folder, by name. The first has the notation, the dimensions and the contents."""
    dimensions = [entry for entry in document.entries if entry.group == "dimensions"]
    topics = _topics([entry for entry in document.entries if entry.group != "dimensions"])
    homes = {entry: f"{topic}.md" for topic, members in topics.items() for entry in members}

    def seen_from(file: str) -> Target:
        return lambda entry: f"{'' if homes[entry] == file else homes[entry]}#{entry.anchor}"

    files, contents = {}, ["| Topic | Objectives, constraints and variables |", "| --- | --- |"]
    for topic, members in topics.items():
        file, title = f"{topic}.md", re.sub(r"[_-]", " ", topic).strip().capitalize()
        opening = [f"# {title}", f"Part of [{_text(document.title)}]({INDEX}), which has the notation and the indices."]
        files[file] = _joined([*opening, *_sections(members, seen_from(file))])
        main = (entry for entry in members if entry.group.endswith(("objectives", "constraints", "variables")))
        contents.append(f"| [{title}]({file}) | {_links(main, seen_from(INDEX))} |")
    title, *notation = _opening(document)
    index = [title, "## Contents", "\n".join(contents), *notation, *_sections(dimensions, seen_from(INDEX))]
    return {INDEX: _joined(index), **files}
