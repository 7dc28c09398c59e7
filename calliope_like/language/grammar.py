"""The pyparsing grammar of expressions and conditions. Turns text into `tree` nodes, and does nothing else."""

import re
import threading
from functools import cache, lru_cache
from itertools import accumulate
from typing import Any

import pyparsing as pp

from calliope_like.errors import ModelError, located
from calliope_like.language import tree
from calliope_like.language.limits import MAX_BRACKETS, MAX_CHARACTERS, deep_stack, excess
from calliope_like.language.math import Text

WORD = r"[^\W\d]\w*"
# pyparsing works out how to call each action on its first use, and that goes wrong in several threads at once.
_PARSING = threading.Lock()
RESERVED = r"(?!(?i:and|or|not)\b)"


class ParseError(Exception):
    """Text that is not in the language, and the offset at which that shows."""

    def __init__(self, cause: str, offset: int) -> None:
        self.cause = cause
        self.offset = offset


def _binary(tokens: pp.ParseResults) -> Any:
    """Nest `a * b / c` from left to right."""
    node = tokens[0]
    for operator, operand in zip(tokens[1::2], tokens[2::2], strict=True):
        node = tree.Binary(operator, node, operand)
    return node


def _terms(tokens: pp.ParseResults) -> Any:
    return tokens[0] if len(tokens) == 1 else tree.Terms(("+", *tokens[1::2]), tuple(tokens[::2]))


def _logic(tokens: pp.ParseResults) -> Any:
    """Join conditions from left to right. AND and OR have the same precedence."""
    operator = ""
    operands = [tokens[0]]
    for word, operand in zip(tokens[1::2], tokens[2::2], strict=True):
        if operator and word.upper() != operator:
            operands = [tree.Logic(operator, tuple(operands))]
        operator = word.upper()
        operands.append(operand)
    return tree.Logic(operator, tuple(operands)) if operator else operands[0]


def _call(source: str, start: int, tokens: pp.ParseResults) -> tree.Call:
    name, *given = tokens
    keywords = [item for item in given if isinstance(item, tree.Keyword)]
    arguments = given[: len(given) - len(keywords)]
    if any(isinstance(item, tree.Keyword) for item in arguments):
        raise ParseError("arguments with a name must come after those without", keywords[0].start)
    return tree.Call(name.rstrip("( \t\r\n"), tuple(arguments), _distinct(keywords), start)


def _distinct(keywords: list[tree.Keyword]) -> tuple[tree.Keyword, ...]:
    """Return the keywords, or raise `ParseError` if one is given twice."""
    seen = set()
    for keyword in keywords:
        if keyword.name in seen:
            raise ParseError(f"`{keyword.name}` is given twice", keyword.start)
        seen.add(keyword.name)
    return tuple(keywords)


def _operand(tokens: pp.ParseResults) -> Any:
    """Apply to a value the slices after it, and then the signs before it."""
    signs = [token for token in tokens if isinstance(token, str)]
    node, *slices = tokens[len(signs) :]
    for by in slices:
        node = tree.Slice(node, _distinct(list(by)))
    for sign in reversed(signs):
        node = tree.Signed(sign, node)
    return node


def _negation(tokens: pp.ParseResults) -> Any:
    """Wrap the last token in one `Not` for each word before it."""
    node = tokens[-1]
    for _ in tokens[:-1]:
        node = tree.Not(node)
    return node


def _deepest_nesting(source: str) -> int:
    steps = (1 if bracket in "([" else -1 for bracket in re.findall(r"[][()]", source))
    return max(accumulate(steps), default=0)


@cache
def _grammar() -> pp.ParserElement:
    """Build the grammar, with one rule for each level of precedence.

    After a `-` a rule cannot back out, so a fault is reported where it is.
    """

    def token(pattern: str, make: Any) -> pp.ParserElement:
        return pp.Regex(pattern).set_parse_action(lambda source, start, tokens: make(tokens[0], start))

    def listed(item: pp.ParserElement) -> pp.ParserElement:
        return item + pp.ZeroOrMore(pp.Suppress(",") - item)

    def chain(operand: pp.ParserElement, operators: str, action: Any) -> pp.ParserElement:
        return (operand + pp.ZeroOrMore(pp.Regex(operators) - operand)).set_parse_action(action)

    def closing(bracket: str) -> pp.ParserElement:
        return pp.Suppress(pp.Literal(bracket).set_name(f"`{bracket}`"))

    whole = pp.Forward()
    name = token(RESERVED + WORD, tree.Name).set_name("a name")
    number = token(
        r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?(?!\w)|\.?inf\b",
        lambda text, _: tree.Number(float(text.replace(".inf", "inf"))),
    )
    boolean = token(r"(?i:true|false)\b", lambda text, _: tree.Boolean(text.lower() == "true"))
    quoted = token(r"'[^']*'|\"[^\"]*\"", lambda text, _: tree.Quoted(text[1:-1]))
    config = token(rf"config\.{WORD}", lambda text, _: tree.Config(text.removeprefix("config.")))
    placeholder = token(rf"\${WORD}", lambda text, start: tree.Placeholder(text[1:], start))
    keyword = (pp.Regex(rf"{WORD}\s*=(?!=)").set_name("`dimension=`") - whole).set_parse_action(
        lambda source, start, tokens: tree.Keyword(tokens[0].rstrip("= \t\r\n"), tokens[1], start)
    )
    call = (pp.Regex(rf"{RESERVED}{WORD}\s*\(") - pp.Opt(listed(keyword | whole)) - closing(")")).set_parse_action(
        _call
    )
    items = (pp.Suppress("[") - listed(whole) - closing("]")).set_parse_action(lambda tokens: tree.Items(tuple(tokens)))
    member = (items + pp.Opt(pp.Suppress(pp.Regex(r"in\b")) - name)).set_parse_action(
        lambda tokens: tree.Member(tokens[0], tokens[1]) if len(tokens) == 2 else tokens[0]
    )
    group = (pp.Suppress("(") - whole - closing(")")).set_parse_action(lambda tokens: tree.Group(tokens[0]))
    plain = token(rf"(?!(?i:and|or|not|true|false)\b|inf\b|config\.){WORD}\b(?!\s*\()", tree.Name)
    atom = (plain | number | group | call | placeholder | member | boolean | quoted | config).set_name("a value")
    slices = pp.Group(pp.Suppress("[") - listed(keyword) - closing("]"))
    operand = (pp.ZeroOrMore(pp.Regex(r"[+-]")) + atom + pp.ZeroOrMore(slices)).set_parse_action(_operand)
    power = chain(operand, r"\*\*", _binary)
    product = chain(power, r"[*/]", _binary)
    terms = chain(product, r"[+-]", _terms)
    comparison = (terms + pp.Opt(pp.Regex(r"==|!=|<=|>=|<|>") - terms)).set_parse_action(
        lambda tokens: tree.Compare(tokens[1], tokens[0], tokens[2]) if len(tokens) == 3 else tokens[0]
    )
    negation = (pp.ZeroOrMore(pp.Regex(r"(?i:not)\b")) + comparison).set_parse_action(_negation)
    whole <<= chain(negation, r"(?i:and|or)\b", _logic)
    return (whole + pp.StringEnd().set_name("an operator or the end")).parse_with_tabs()


@lru_cache(maxsize=8192)
def parse_source(source: str) -> tree.Node:
    """Return the tree of `source`, or raise `ParseError`."""
    if len(source) > MAX_CHARACTERS:
        raise ParseError(f"it is longer than {MAX_CHARACTERS:,} characters", 0)
    if _deepest_nesting(source) > MAX_BRACKETS:
        raise ParseError(f"its brackets are nested more than {MAX_BRACKETS} deep", 0)
    try:
        with _PARSING, deep_stack():
            node: tree.Node = _grammar().parse_string(source)[0]
    except pp.ParseBaseException as error:
        cause = error.msg.replace("Expected", "expected", 1)
        if re.match(r"=(?!=)", source[error.loc :]):
            cause = "a comparison is written `==`"
        elif re.match(r"[<>=!]", source[error.loc :]) and "value" not in cause:
            cause = "comparisons cannot be chained"
        raise ParseError(cause, error.loc) from None
    except RecursionError:
        raise ParseError("it is nested too deeply", 0) from None
    if cause_of_excess := excess(node):
        raise ParseError(cause_of_excess, 0)
    return node


def pointer(source: str, offset: int) -> str:
    """Return the line of `source` that holds `offset`, with a caret under it."""
    offset = min(offset, len(source.rstrip()))
    start = max(source.rfind("\n", 0, offset) + 1, offset - 70)
    line = source[start : offset + 40].split("\n")[0].replace("\t", " ")
    return f"    {line}\n    {' ' * (offset - start)}^"


def parse(text: Text, owner: str) -> tree.Node:
    """Return the tree of `text`, which belongs to the component at path `owner`."""
    try:
        return parse_source(text.source)
    except ParseError as error:
        message = f"{owner}: cannot read this: {error.cause}.\n{pointer(text.source, error.offset)}"
        raise ModelError(located(text.place, message)) from None
