"""Prints a syntax tree as text that parses to the same tree. Used in messages and for rewriting math."""

from calliope_like.language import tree


def number_text(value: float) -> str:
    """Return a number exactly, and a whole one without a decimal point."""
    return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)


def printed(node: tree.Node) -> str:
    """Return the text of a tree.

    Brackets come from `Group` nodes alone, so a tree made by hand must have them where precedence needs them.
    """
    match node:
        case tree.Number(value):
            return number_text(value)
        case tree.Boolean(flag):
            return str(flag)
        case tree.Quoted(text):
            return f'"{text}"' if "'" in text else f"'{text}'"
        case tree.Name(name):
            return name
        case tree.Config(key):
            return f"config.{key}"
        case tree.Placeholder(name):
            return f"${name}"
        case tree.Items(items):
            return f"[{_listed(items)}]"
        case tree.Group(operand):
            return f"({printed(operand)})"
        case tree.Signed(sign, operand):
            return sign + printed(operand)
        case tree.Terms(signs, operands):
            rest = (f" {sign} {printed(operand)}" for sign, operand in zip(signs[1:], operands[1:], strict=True))
            return printed(operands[0]) + "".join(rest)
        case tree.Binary(operator, left, right) | tree.Compare(operator, left, right):
            return f"{printed(left)} {operator} {printed(right)}"
        case tree.Member(members, dimension):
            return f"{printed(members)} in {dimension.name}"
        case tree.Not(operand):
            return f"NOT {printed(operand)}"
        case tree.Logic(operator, operands):
            return f" {operator} ".join(map(printed, operands))
        case tree.Keyword(name, argument):
            return f"{name}={printed(argument)}"
        case tree.Slice(operand, by):
            return f"{printed(operand)}[{_listed(by)}]"
        case tree.Call(name, arguments, keywords):
            return f"{name}({_listed((*arguments, *keywords))})"


def _listed(nodes: tuple[tree.Node, ...]) -> str:
    return ", ".join(map(printed, nodes))
