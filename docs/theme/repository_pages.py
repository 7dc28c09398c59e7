"""A MkDocs hook that puts the README and other files from outside `docs/` on the site.

Pages are written to work in the repository. This hook also changes what has to differ on the site, such as links.
"""

import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[2]
# From a path in the repository to its path on the site. A link to any other file outside `docs/` fails the build.
ON_SITE = {
    "README.md": "index.md",
    "CONTRIBUTING.md": "contributing.md",
    "LICENSE": "licence.md",
    "example_models/power_system/analysis.ipynb": "analysis.ipynb",
}
IN_REPOSITORY = {on_site: path for path, on_site in ON_SITE.items()}
# Code comes first, so that what looks like a link inside it is left alone.
CODE_OR_LINK = re.compile(r"(?P<ticks>`+)(?s:.+?)(?P=ticks)|\]\((?P<path>[\w./-]+)(?=[#)])")
FILE_BLOCK = re.compile(r"^(```\w+)\n# file: (.+)$", re.MULTILINE)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the files from outside `docs/`."""
    for path, on_site in ON_SITE.items():
        files.append(File.generated(config, on_site, abs_src_path=str(ROOT / path)))
    return files


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    """Point relative links to where their targets are on the site, and make the name of a file its block's title."""
    on_site = page.file.src_uri
    folder = posixpath.dirname(IN_REPOSITORY.get(on_site, f"docs/{on_site}"))

    def relink(match: re.Match[str]) -> str:
        if not match["path"]:
            return match[0]
        target = posixpath.normpath(posixpath.join(folder, match["path"]))
        target = ON_SITE.get(target) or posixpath.relpath(target, "docs")
        return "](" + posixpath.relpath(target, posixpath.dirname(on_site) or ".")

    # The line with the name is not part of the file, so the button that copies the block must not get it.
    markdown = FILE_BLOCK.sub(r'\1 title="\2"', markdown)
    return CODE_OR_LINK.sub(relink, markdown)


def on_page_content(html: str, **_: Any) -> str:
    """Drop the backslash that a `|` needs in the code of a table cell. GitHub drops it; Python-Markdown does not."""
    return re.sub(r"<td>.*</td>", lambda cell: cell[0].replace("\\|", "|"), html)
