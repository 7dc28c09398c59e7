"""Writes a document as one HTML page without scripts or links to the network, and entries for a notebook."""

from collections.abc import Iterable, Mapping
from html import escape

from calliope_like.language.typeset import mathml
from calliope_like.language.typeset.document import Document, Entry, grouped, spans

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
    return "".join(f"<code>{escape(span)}</code>" if is_code else escape(span) for span, is_code in spans(text))


def _links(entries: Iterable[Entry], between: str = ", ") -> str:
    return between.join(f'<a href="#{entry.anchor}">{escape(entry.name)}</a>' for entry in entries)


def _body(entry: Entry, anchors: Mapping[str, str]) -> str:
    blocks = [f"<p>{text_of(entry.description)}</p>"] if entry.description else []
    if entry.formula:
        blocks.append(
            f'<div style="overflow: auto hidden; padding: 8px 2px">{mathml.mathml_of(entry.formula, anchors)}</div>'
        )
    facts = [" · ".join(f"{title}: {text_of(fact)}" for title, fact in entry.facts.items())]
    facts += [f"{title}: {_links(others)}" for title, others in entry.links.items() if anchors]
    return "".join(blocks) + "".join(f'<p class="facts">{fact}</p>' for fact in facts if fact)


def _article(entry: Entry, anchors: Mapping[str, str]) -> str:
    places = "; ".join(
        dict.fromkeys(place.file.replace("\\", "/").rpartition("/")[2] for place in entry.component.places)
    )
    source = f"<details><summary>YAML, from {escape(places)}</summary><pre>{escape(entry.source)}</pre></details>"
    return f'<article id="{entry.anchor}"><h3>{escape(entry.name)}</h3>{_body(entry, anchors)}{source}</article>'


def _table(entries: list[Entry]) -> str:
    facts = list(dict.fromkeys(title for entry in entries for title in entry.facts))
    links = list(dict.fromkeys(title for entry in entries for title in entry.links))
    lines = ["<tr>" + "".join(f"<th>{title}</th>" for title in ("Name", "Description", *facts, *links)) + "</tr>"]
    for entry in entries:
        cells = [f"<code>{escape(entry.name)}</code>", text_of(entry.description)]
        cells += [text_of(entry.facts.get(title, "")) for title in facts]
        cells += [_links(entry.links.get(title, ())) for title in links]
        lines.append(f'<tr id="{entry.anchor}">' + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>")
    return '<div style="overflow-x: auto"><table>\n' + "\n".join(lines) + "\n</table></div>"


def page(document: Document) -> str:
    groups = grouped(document.entries)
    anchors = {item.name: item.anchor for item in document.entries if item.group not in ("checks", "functions")}
    contents = (
        f"<details><summary>{name}</summary>{_links(entries, '')}</details>" for name, entries in groups.items()
    )
    notes = "".join(f"<li>{text_of(note)}</li>" for note in document.notes)
    blocks = [f"<h1>{text_of(document.title)}</h1>", f"<details><summary>Notation</summary><ul>{notes}</ul></details>"]
    for heading, entries in groups.items():
        blocks.append(f"<h2>{heading}</h2>")
        blocks += [_article(entry, anchors) for entry in entries] if entries[0].formula else [_table(entries)]
    head = (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">""",
        f"<title>{escape(document.title)}</title>\n<style>{STYLE}{mathml.STYLE}</style>\n</head>\n<body>",
    )
    return "\n".join((*head, "<nav>", *contents, "</nav>\n<main>", *blocks, "</main>\n</body>\n</html>\n"))


def fragment(entries: Iterable[Entry]) -> str:
    """The classes keep a notebook's MathJax from reading dollar signs in users' text as math."""
    blocks = "".join(f"<h4><code>{escape(entry.name)}</code></h4>{_body(entry, {})}" for entry in entries)
    return f'<div class="tex2jax_ignore mathjax_ignore"><style>{mathml.STYLE}</style>{blocks}</div>'
