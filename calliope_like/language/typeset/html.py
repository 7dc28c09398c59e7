"""Writes a document as one HTML page without scripts or links to the network, and entries for a notebook."""

from collections.abc import Iterable, Mapping
from html import escape

from calliope_like.language.typeset import mathml
from calliope_like.language.typeset.document import (
    Document,
    Entry,
    group_by_heading,
    list_table_columns,
    split_code_spans,
)

STYLE = """
:root { color-scheme: light dark; --ink: light-dark(#1c2430, #e3e7ee); --faint: light-dark(#5b6676, #9aa5b5);
  --line: light-dark(#dde2e9, #343c48); --link: light-dark(#1859b8, #82b1ff); }
body { margin: 0; font: 15px/1.5 system-ui, sans-serif; color: var(--ink); }
nav { position: fixed; inset: 0 auto 0 0; width: 250px; padding: 20px 16px; overflow: auto; font-size: 13px;
  border-right: 1px solid var(--line); }
nav a { display: block; padding-left: 14px; overflow: hidden; text-overflow: ellipsis; }
summary { cursor: pointer; }
nav summary { padding: 3px 0; font-weight: 600; }
main { margin-left: 283px; padding: 8px 32px 64px; max-width: 1000px; }
a { color: var(--link); text-decoration: none; }
h2 { margin-top: 44px; }
h3 { margin: 0; font: 600 16px ui-monospace, Consolas, monospace; overflow-wrap: anywhere; }
article { padding: 14px 0; border-top: 1px solid var(--line); }
article p { margin: 4px 0; }
:target > h3, tr:target { background: light-dark(#fff3c4, #4a4020); }
.facts, article details { font-size: 13px; color: var(--faint); }
code, pre { font: .92em ui-monospace, Consolas, monospace; white-space: pre-wrap; }
table { border-collapse: collapse; width: 100%; font-size: 13px; }
th, td { padding: 5px 12px 5px 0; border-top: 1px solid var(--line); text-align: left; vertical-align: top; }
@media (max-width: 900px), print { nav { display: none; } main { margin: 0; } }
"""


def text_of(text: str) -> str:
    """Return a user's text as HTML, with what stands between backticks as code."""
    spans = split_code_spans(text)
    return "".join(f"<code>{escape(span)}</code>" if is_code else escape(span) for span, is_code in spans)


def _write_links(entries: Iterable[Entry], separator: str = ", ") -> str:
    return separator.join(f'<a href="#{entry.anchor}">{escape(entry.name)}</a>' for entry in entries)


def _write_entry_body(entry: Entry, anchors: Mapping[str, str]) -> str:
    """Return an entry's description, formula and facts, and its links if there are `anchors` to link to."""
    blocks = []
    if entry.description:
        blocks.append(f"<p>{text_of(entry.description)}</p>")
    if entry.formula:
        formula = mathml.write_mathml(entry.formula, anchors)
        blocks.append(f'<div style="overflow: auto hidden; padding: 8px 2px">{formula}</div>')
    if entry.facts:
        facts = " · ".join(f"{title}: {text_of(fact)}" for title, fact in entry.facts.items())
        blocks.append(f'<p class="facts">{facts}</p>')
    if anchors:
        blocks += [f'<p class="facts">{title}: {_write_links(others)}</p>' for title, others in entry.links.items()]
    return "".join(blocks)


def _write_article(entry: Entry, anchors: Mapping[str, str]) -> str:
    """Return an entry under its name, with its YAML folded below it."""
    file_names = [place.file.replace("\\", "/").rpartition("/")[2] for place in entry.component.places]
    files = "; ".join(dict.fromkeys(file_names))
    source = f"<details><summary>YAML, from {escape(files)}</summary><pre>{escape(entry.source)}</pre></details>"
    body = _write_entry_body(entry, anchors)
    return f'<article id="{entry.anchor}"><h3>{escape(entry.name)}</h3>{body}{source}</article>'


def _write_table(entries: list[Entry]) -> str:
    """Return entries that have no formula as a table, with a row for each."""
    fact_titles, link_titles = list_table_columns(entries)
    titles = ("Name", "Description", *fact_titles, *link_titles)
    lines = ["<tr>" + "".join(f"<th>{title}</th>" for title in titles) + "</tr>"]
    for entry in entries:
        cells = [f"<code>{escape(entry.name)}</code>", text_of(entry.description)]
        cells += [text_of(entry.facts.get(title, "")) for title in fact_titles]
        cells += [_write_links(entry.links.get(title, ())) for title in link_titles]
        lines.append(f'<tr id="{entry.anchor}">' + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>")
    return '<div style="overflow-x: auto"><table>\n' + "\n".join(lines) + "\n</table></div>"


def _write_main_blocks(document: Document) -> list[str]:
    """Return the title, the notes on notation, and the entries under their headings."""
    anchors = {entry.name: entry.anchor for entry in document.entries if entry.group not in ("checks", "functions")}
    notes = "".join(f"<li>{text_of(note)}</li>" for note in document.notes)
    blocks = [f"<h1>{text_of(document.title)}</h1>", f"<details><summary>Notation</summary><ul>{notes}</ul></details>"]
    for heading, entries in group_by_heading(document.entries).items():
        blocks.append(f"<h2>{heading}</h2>")
        if entries[0].formula:
            blocks += [_write_article(entry, anchors) for entry in entries]
        else:
            blocks.append(_write_table(entries))
    return blocks


def page(document: Document) -> str:
    """Return a document as a complete HTML page, with its contents in a sidebar."""
    head = (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">""",
        f"<title>{escape(document.title)}</title>\n<style>{STYLE}{mathml.STYLE}</style>\n</head>\n<body>",
    )
    contents = [
        f"<details><summary>{heading}</summary>{_write_links(entries, separator='')}</details>"
        for heading, entries in group_by_heading(document.entries).items()
    ]
    main = _write_main_blocks(document)
    return "\n".join((*head, "<nav>", *contents, "</nav>\n<main>", *main, "</main>\n</body>\n</html>\n"))


def fragment(entries: Iterable[Entry]) -> str:
    """Return entries as HTML for a notebook, without links."""
    blocks = "".join(f"<h4><code>{escape(entry.name)}</code></h4>{_write_entry_body(entry, {})}" for entry in entries)
    # The classes keep a notebook's MathJax from reading dollar signs in users' text as math.
    return f'<div class="tex2jax_ignore mathjax_ignore"><style>{mathml.STYLE}</style>{blocks}</div>'
