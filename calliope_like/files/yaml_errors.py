"""Words the errors of the YAML parser for someone who has not met it, and finds the line that is to blame."""

import re

import yaml

from calliope_like.errors import Place, located

FALSE_SPACES = {"\t": "a tab", "\xa0": "a no-break space"}
COLON_WITHOUT_SPACE = re.compile(r"(?:^\s*|[{,]\s*)([A-Za-z_][\w.-]*):(?!//|\\)([^\s,}]+)")
BARE_KEY = re.compile(r"\s*[A-Za-z_][\w.-]*(\s*=.*|\s[^:]*|\s*)")
CLOSING = {"flow mapping": ("{", "}"), "flow sequence": ("[", "]")}


def describe_missing_space(key: str, value: str) -> str:
    """Word `key:value`, which YAML reads as one word."""
    return f"`{key}:{value}` needs a space after the colon: `{key}: {value}`."


def _fault_in_line(line: str) -> str | None:
    """Return what is wrong with how a line gives its key, if that is plain from the line alone."""
    code = line.partition(" #")[0]
    if match := COLON_WITHOUT_SPACE.search(code):
        return describe_missing_space(match[1], match[2])
    if BARE_KEY.fullmatch(code):
        return "a colon is missing. Write `name: value`, or `name:` above an indented block."
    return None


def _likely_cause(error: yaml.MarkedYAMLError, lines: dict[int, str], line: int) -> tuple[int, str] | None:
    """Return the line to blame and the cause, for the errors that people commonly make. `lines` are those with code."""
    problem, context = error.problem or "", error.context or ""
    start = error.context_mark.line + 1 if error.context_mark else line
    before = max((number for number in lines if number < line), default=line)
    for number in (line, before):
        for character, name in FALSE_SPACES.items():
            if character in lines.get(number, ""):
                return number, f"this line has {name}; YAML needs plain spaces."
    for kind, (opening, closing) in CLOSING.items():
        if kind in context:
            return start, f"the `{opening}` on this line is not closed by a `{closing}`, or a comma is missing."
    if "quoted scalar" in context and ("escape" in problem or "hexdecimal" in problem):
        return line, "in double quotes, a backslash starts an escape. Use single quotes, or `/` in a path."
    if "quoted scalar" in context:
        return start, "the quote that opens on this line is not closed."
    is_about_a_key = "simple key" in context or "mapping values" in problem
    for number in (start,) if "simple key" in context else (before, line):
        if (is_about_a_key or "block mapping" in context) and (fault := _fault_in_line(lines.get(number, ""))):
            return number, fault
    if "mapping values" in problem and lines.get(line, "").count(": ") > 1 and "{" not in lines[line]:
        return line, "this line has a second colon. Put text with a colon in quotes, and each key on a line of its own."
    if is_about_a_key or context.startswith("while parsing a block"):
        return line, "check the indentation of this line. Keys of one block must start in the same column."
    return None


def describe_yaml_error(error: yaml.MarkedYAMLError, text: str, origin: str) -> str:
    """Return the message for text that is not valid YAML."""
    line = error.problem_mark.line + 1 if error.problem_mark else None
    lines = {
        number: content
        for number, content in enumerate(text.split("\n"), start=1)
        if content.strip(" ") and not content.lstrip().startswith("#")
    }
    if line and (found := _likely_cause(error, lines, line)):
        return located(Place(origin, found[0]), f"this is not valid YAML: {found[1]}")
    context = f" ({error.context}, from line {error.context_mark.line + 1})" if error.context_mark else ""
    return located(Place(origin, line), f"this is not valid YAML: {error.problem}{context}.")
