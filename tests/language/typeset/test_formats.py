"""Documents in each format, read back by a parser or a renderer of that format."""

import re
import runpy
import shutil
import subprocess
from html import unescape
from pathlib import Path

import pytest
from browser import chromium, opened
from docutils import nodes
from docutils.core import publish_doctree
from markdown_it import MarkdownIt

from calliope_like.errors import ModelError
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Layer
from calliope_like.language.typeset import html, latex, markdown, rst
from calliope_like.language.typeset.document import build_document
from calliope_like.math_docs.selection import formulation_document

REFERENCE = Path(__file__).parents[3] / "docs" / "reference"
TEXT = r"# 5% & $x$ <script>alert(1)</script> *a* _b_ [c](d) | ~~e~~ \input{f} ^g &amp; h_ é 水 .. raw:: `"
LABEL = r"<b>&$}{\end{aligned}#%_^~` é水"
MATH = {
    "dimensions": {"plant": {"iterator": "i}<"}},
    "parameters": {"Größe_": {"dims": ["plant"], "description": TEXT, "unit": TEXT, "default": 2}},
    "variables": {"x": {"foreach": ["plant"], "description": TEXT}, "X": {"description": "Reads `a|<b>`."}},
    "constraints": {"limit": {"equations": [{"expression": f"x[plant='{LABEL}'] + X <= sum(Größe_, over=plant)"}]}},
    "checks": {"x": {"where": "Größe_ < 0", "message": "1. Negative."}},
}


@pytest.fixture(scope="module")
def document():
    return build_document(merge_layers([Layer("mine", MATH)]), TEXT)


def test_entries_link_both_ways_to_anchors_that_differ_in_more_than_case(document):
    links = {
        item.component.path: {key: [e.name for e in to] for key, to in item.links.items()} for item in document.entries
    }
    assert links["constraints.limit"] == {"Uses": ["Größe_", "x", "X"]}
    assert links["parameters.Größe_"] == {"Used in": ["limit", "x"]}
    assert len({entry.anchor.lower() for entry in document.entries}) == 6


def test_markdown_keeps_text_as_text(document):
    page = MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown.page(document))
    page = page.replace("<span>$</span>", "$")
    texts = [unescape(text) for text in re.findall(r"<(?:h1|p|td)>([^<]*)</", page)]
    assert texts.count(TEXT) == 4  # the title, two descriptions and a unit
    assert "1. Negative." in texts
    assert "<code>a|&lt;b&gt;</code>" in page


def test_rst_parses_without_warnings_and_keeps_text_as_text(document):
    parsed = publish_doctree(rst.page(document), settings_overrides={"halt_level": 2})
    assert [node.astext() for node in parsed.findall(nodes.paragraph)].count(TEXT) == 3
    assert len(list(parsed.findall(nodes.math_block))) == 4


def test_html_draws_formulas_and_keeps_text_as_text(document, tmp_path):
    (path := tmp_path / "math.html").write_text(html.page(document), encoding="utf-8")
    with chromium() as browser:
        page, faults = opened(browser, path)
        assert page.inner_text("h1") == page.inner_text("#math-x p") == TEXT
        assert page.text_content("#math-limit .label").replace("\xa0", " ") == LABEL
        sign, under = (page.locator(f"#math-limit munder > {part}").bounding_box() for part in ("mo", "mtable"))
        assert under["y"] >= sign["y"] + sign["height"] / 2
        page.click("#math-limit math a >> nth=1")
        assert page.inner_text(":target h3") == "X"
        assert page.locator("script, b").count() == 0
    assert faults == []


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
@pytest.mark.parametrize("formulation", [None, "osemosys"])
def test_latex_compiles_within_the_margins(formulation, document, tmp_path):
    text = latex.article(formulation_document(formulation) if formulation else document)
    (tmp_path / "math.tex").write_text(text, encoding="utf-8")
    command = ["pdflatex", "-draftmode", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "math.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, errors="replace")
    assert run.returncode == 0, run.stdout[-1500:]
    assert "Overfull \\hbox" not in run.stdout


def test_all_faults_come_together():
    faulty = {name: {"equations": [{"expression": "a +"}]} for name in ("first", "second")}
    with pytest.raises(ModelError, match=r"(?s)constraints.first.*constraints.second"):
        build_document(merge_layers([Layer("mine", {"constraints": faulty})]), "Faulty")


def test_the_reference_pages_are_current():
    expected = runpy.run_path(str(REFERENCE / "regenerate.py"))["reference_pages"]()
    found = {path.relative_to(REFERENCE).as_posix(): path.read_text("utf-8") for path in REFERENCE.rglob("*.md")}
    stale = sorted(name for name in {*expected, *found} if expected.get(name) != found.get(name))
    assert not stale, "Run: python docs/reference/regenerate.py"


def test_reference_pages_stay_within_what_github_draws_and_their_links_lead_somewhere():
    pages = {path.resolve(): path.read_text("utf-8") for path in REFERENCE.rglob("*.md")}
    assert len(pages) > 9
    for path, text in pages.items():
        assert sum(1 + formula.count("{") for formula in re.findall(r"```math\n(.*)\n```", text)) <= 2000, path
        for file, anchor in re.findall(r"\]\(([\w.-]*)#([\w-]+)\)", text):
            assert f'<a id="{anchor}">' in pages[path.with_name(file or path.name)], (path, anchor)


def test_a_topic_too_long_for_github_is_split():
    rows = {f"row{count}": {"equations": [{"expression": "x + x + x + x <= 1"}]} for count in range(500)}
    files = markdown.pages(
        build_document(merge_layers([Layer("big.yaml", {"variables": {"x": {}}, "constraints": rows})]), "")
    )
    # A row costs 5: itself and four names. 400 of them fill a page.
    assert {name: text.count("```math") for name, text in files.items()} == {
        "README.md": 0,
        "big.md": 400,
        "big-2.md": 101,
    }
