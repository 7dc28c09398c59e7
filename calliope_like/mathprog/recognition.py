"""Tells a MathProg model file from other files, and one model file's equations from another's."""

import hashlib
import re
from pathlib import Path

from calliope_like.errors import ModelError
from calliope_like.files.mathprog.tokens import without_comments
from calliope_like.files.text import encoding_of, read_bytes, read_text
from calliope_like.mathprog.scanner import scan

# A model declares its first variable within this many bytes.
OPENING_BYTES = 2**19
VARIABLE = re.compile(r"(?:^|[;}])\s*var\s+[A-Za-z_]\w*\s*(?:[{;,<>=\x01]|binary\b|integer\b)")
NOT_EQUATIONS = ("printf", "display", "table", "for", "check")


def is_model_file(path: Path) -> bool:
    """Return whether a file has a MathProg model section, which is so if it declares a variable."""
    try:
        opening = read_bytes(path, OPENING_BYTES) if path.is_file() else b""
    except ModelError:
        return False
    if b"var" not in opening and b"\0" not in opening[:4]:
        return False
    text, _ = without_comments(opening.decode(encoding_of(opening), errors="replace").replace("\r", "\n"))
    return VARIABLE.search(text) is not None


def digest_of_equations(path: Path) -> str:
    """Return a digest of a model file's variables, objective, constraints and formulas, or "" if it cannot be read.

    Layout, comments, the order of statements, checks and output make no difference to it.
    """
    try:
        tokens = scan(read_text(path), str(path)).tokens
    except ModelError:
        return ""
    statements = []
    for statement in " ".join(token.text for token in tokens[:-1]).split(";"):
        words = statement.lstrip("} ").split()
        if words == ["solve"]:
            break
        is_data = words[:1] in (["set"], ["param"]) and ("symbolic" in words or {":=", "default"}.isdisjoint(words))
        if words and words[0] not in NOT_EQUATIONS and not is_data:
            statements.append(" ".join(words))
    return hashlib.sha256("\n".join(sorted(statements)).encode()).hexdigest()[:16]
