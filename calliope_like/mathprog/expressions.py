"""Translates MathProg's values and conditions into trees of our language."""

from calliope_like.language import tree
from calliope_like.language.tree import Node
from calliope_like.mathprog import build
from calliope_like.mathprog.context import Context, Iteration, UntranslatableError
from calliope_like.mathprog.dimensions import Dimensions
from calliope_like.mathprog.parser import COMPARISONS
from calliope_like.mathprog.sets import SetTranslator
from calliope_like.mathprog.syntax import (
    SET_OPERATORS,
    Constant,
    Dummy,
    Expression,
    Iterated,
    Operation,
    Reference,
    items_of,
    width_of,
)
from calliope_like.mathprog.universes import Universes

SAME_FUNCTIONS = ("abs", "ceil", "floor", "exp", "log", "log10", "sqrt", "sin", "cos", "tan", "atan", "trunc")
LOGICAL = (*COMPARISONS, "and", "or", "not", "in", "within", "forall", "exists")
RANDOM = "its random numbers would not be glpsol's"
OF_TEXT = "our language has no operations on text"
REFUSED = {
    **dict.fromkeys(("Irand224", "Uniform01", "Uniform", "Normal01", "Normal"), RANDOM),
    **dict.fromkeys(("&", "substr", "length", "str2time", "time2str", "gmtime"), OF_TEXT),
    "atan": "our language has it for one argument only",
}


class Translator(SetTranslator):
    """Translates any expression."""

    def __init__(self, universes: Universes, dimensions: Dimensions) -> None:
        super().__init__(universes, dimensions)
        self.symbolic: set[str] = set()  # the parameters that hold text

    def value(self, node: Expression, context: Context) -> Node:
        """Return a number, text or a linear expression."""
        if width_of(node):
            raise UntranslatableError("a set stands where a value is needed", getattr(node, "line", None))
        match node:
            case Dummy():
                return context.values[node]
            case Constant(str(text)):
                if "'" in text and '"' in text:
                    raise UntranslatableError(f"the text {text!r} has both kinds of quote")
                return tree.Quoted(text)
            case Constant(float(number)):
                return build.number(number)
            case Reference():
                return self._reference(node, context)
            case Iterated(operator) | Operation(operator) if operator in LOGICAL:
                raise UntranslatableError("a condition stands where a value is needed", node.line)
            case Iterated(operator, indexing, body):
                iteration = self.iterate(indexing, context)
                return self._fold(operator, self.value(body, iteration.inside), iteration)
            case Operation():
                return self._operation(node, context)
        raise UntranslatableError("a tuple stands where one value is needed")

    def _reference(self, reference: Reference, context: Context) -> Node:
        name = reference.target.name
        keywords = []
        for dim, value in zip(self.dims_of[name], self.subscripts(reference, context), strict=True):
            if isinstance(value, tree.Name) and not self.shares_labels(value, dim):
                value = tree.Group(value)  # a bare word could be a label
            if value != tree.Name(dim):
                keywords.append(tree.Keyword(dim, value))
        return tree.Slice(tree.Name(name), tuple(keywords)) if keywords else tree.Name(name)

    def _fold(self, operator: str, body: Node, iteration: Iteration) -> Node:
        """Return an iterated `sum`, `prod`, `min` or `max`."""
        condition = iteration.condition
        if not iteration.dims:
            otherwise = {"sum": (), "prod": (build.ONE,)}.get(operator, (build.call("where", build.ZERO, build.FALSE),))
            return body if condition == build.TRUE else build.call("if", condition, body, *otherwise)
        # We ignore a dimension that nothing in a sum has, where MathProg repeats the summand. So name it in `where`.
        present = build.dims_in(body, self.dims_of) | build.dims_in(condition, self.dims_of)
        condition = build.all_of([*(tree.Name(dim) for dim in iteration.dims if dim not in present), condition])
        if condition == build.TRUE:
            return build.call(operator, body, over=build.over(iteration.dims))
        return build.call(operator, body, over=build.over(iteration.dims), where=condition)

    def _operation(self, node: Operation, context: Context) -> Node:
        operator = node.operator
        if operator in ("+", "-"):
            return build.terms((sign, self.value(operand, context)) for sign, operand in _chained(node, ("+", "-")))
        if operator == "if":
            return self._choice(node, context)
        if operator in SET_OPERATORS:
            raise UntranslatableError(f"`{operator}` needs a set on each side", node.line)
        if operator == "card":
            if not width_of(node.operands[0]):
                raise UntranslatableError("`card` needs a set", node.line)
            members = self.every_member(node.operands[0], context)
            return self._fold("sum", build.ONE, members)
        operands = [self.value(operand, context) for operand in node.operands]
        match operator, operands:
            case (("*" | "/"), [left, right]):
                return build.product(operator, left, right)
            case "^", [base, exponent]:
                return build.power(base, exponent)
            case "negative", [operand]:
                return build.negative(operand)
            case "less", [left, right]:
                return build.call("max", build.difference(left, right), build.ZERO)
            case "div", [left, right]:
                return build.call("trunc", build.product("/", left, right))
            case (("min" | "max"), [operand]):
                return operand
            case (("min" | "max" | "mod"), _):
                return build.call(operator, *operands)
            case _, [operand] if operator in SAME_FUNCTIONS:
                return build.call(operator, operand)
            case (("round" | "trunc"), [operand, *digits]):
                return _rounded(operator, operand, digits)
        raise UntranslatableError(f"`{operator}` cannot be translated, since {REFUSED[operator]}", node.line)

    def _choice(self, node: Operation, context: Context) -> Node:
        """Return `if ... then ... else if ...` as one call."""
        arguments = []
        rest: Expression | None = node
        while isinstance(rest, Operation) and rest.operator == "if":
            holds = self.condition(rest.operands[0], context)
            arguments += [holds, self.value(rest.operands[1], context.assuming([holds]))]
            context = context.assuming([build.negation(holds)])
            rest = rest.operands[2] if len(rest.operands) > 2 else None
        if rest is not None:
            arguments.append(self.value(rest, context))
        return build.call("if", *arguments)

    def condition(self, node: Expression, context: Context) -> Node:
        """Return a condition. A number holds unless it is 0."""
        match node:
            case Operation("and" | "or" as operator):
                operands = []
                for _, operand in _chained(node, (operator,)):
                    operands.append(self.condition(operand, context))
                    # MathProg does not look at an operand once those before it have settled the whole.
                    context = context.assuming([operands[-1] if operator == "and" else build.negation(operands[-1])])
                return build.all_of(operands) if operator == "and" else build.any_of(operands)
            case Operation("not", (operand,)):
                return build.negation(self.condition(operand, context))
            case Operation("in", (value, members)):
                return self.member([self.value(item, context) for item in items_of(value)], members, context)
            case Operation("within", (subset, members)):
                each = self.every_member(subset, context)
                inside = self.member(list(map(tree.Name, each.dims)), members, each.inside) if each.dims else build.TRUE
                return build.negation(self.exists(each.dims, build.all_of([each.condition, build.negation(inside)])))
            case Operation(operator, (left, right)) if operator in COMPARISONS:
                return self.comparison(operator, self.value(left, context), self.value(right, context))
            case Iterated("exists" | "forall" as operator, indexing, body):
                iteration = self.iterate(indexing, context)
                holds = self.condition(body, iteration.inside)
                if operator == "exists":
                    return self.exists(iteration.dims, build.all_of([iteration.condition, holds]))
                failing = build.all_of([iteration.condition, build.negation(holds)])
                return build.negation(self.exists(iteration.dims, failing))
        return build.compare("!=", self.value(node, context), build.ZERO)

    def comparison(self, operator: str, left: Node, right: Node) -> Node:
        """Return the comparison of two values that have been translated."""
        by_name = self.dimensions.by_name
        if isinstance(left, tree.Name) and left.name in by_name and self.shares_labels(right, left.name):
            if left == right:
                return tree.Boolean("=" in operator and operator != "!=")
            if operator in ("==", "!=") or by_name[left.name].universe.is_numeric:
                return build.compare(operator, left, right)
            # We would compare two dimensions of text by position, where MathProg goes by the alphabet.
            return build.compare(operator, build.call("label", left), build.call("label", right))
        if isinstance(right, tree.Name) and self._may_be_text(left):
            right = tree.Group(right)  # a bare word would be a label
        if operator == "!=" and any(isinstance(side, tree.Quoted) for side in (left, right)):
            return build.negation(build.compare("==", left, right))  # this also holds if the labels are numbers
        return build.compare(operator, left, right)

    def _may_be_text(self, value: Node) -> bool:
        match value:
            case tree.Name(name) | tree.Slice(tree.Name(name)):
                dimension = self.dimensions.by_name.get(name)
                return name in self.symbolic or (dimension is not None and not dimension.universe.is_numeric)
            case tree.Call("if", arguments):
                return any(map(self._may_be_text, arguments))
        return isinstance(value, tree.Quoted)


def _chained(node: Operation, operators: tuple[str, ...]) -> list[tuple[str, Expression]]:
    """Return the operands of a chain such as `a - b + c`, each with the operator before it. The first has `+`."""
    found = []
    rest: Expression = node
    while isinstance(rest, Operation) and rest.operator in operators:
        found.append((rest.operator, rest.operands[1]))
        rest = rest.operands[0]
    return [("+", rest), *reversed(found)]


def _rounded(operator: str, operand: Node, digits: list[Node]) -> Node:
    """Return `round` or `trunc` to some digits. MathProg rounds a half upwards, where our `round` goes to even."""
    scale = build.power(tree.Number(10.0), digits[0]) if digits else None
    scaled = operand if scale is None else build.product("*", operand, scale)
    if operator == "round":
        whole = build.call("floor", build.terms([("+", scaled), ("+", tree.Number(0.5))]))
    else:
        whole = build.call("trunc", scaled)
    return whole if scale is None else build.product("/", whole, scale)
