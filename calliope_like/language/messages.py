"""The wording of each rule of the language that math can break.

The compiler finds these faults where an equation applies, and `diagnosis.static` finds them without data. Both word
them here, so that a fault which both find is reported once.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from calliope_like.errors import KeyedMessage, full_stop, located, nearest
from calliope_like.language import tree
from calliope_like.language.grammar import pointer
from calliope_like.language.math import VALUED_SECTIONS, Component, Math, Text
from calliope_like.language.printer import printed
from calliope_like.language.references import expressions_in


@dataclass(frozen=True, slots=True)
class Cause:
    """What is wrong with a piece of math.

    Two causes in one component are the same fault if they have the same `key`. It is given where the text can differ
    with what the finder knows, and is otherwise the text itself.
    """

    text: str
    key: str | None = None


def fault_message(
    component: Component, cause: Cause, text: Text | None = None, node: tree.Node | None = None, index: str = ""
) -> KeyedMessage:
    """Return the whole message of a fault: the file and line, the component, the `index` and the cause.

    If `node` is a word of `text`, or of another of the component's texts, that line is shown with a caret under it.
    """
    message = full_stop(cause.text)
    if index:
        message = f"at {index}: {message}"
    if isinstance(node, tree.Name | tree.Call | tree.Keyword):
        # The node may have come in with a sub-expression, whose text is then the one to show.
        for candidate in (text, *expressions_in(component)):
            if candidate is not None and candidate.source.startswith(node.name, node.start):
                message += "\n" + pointer(candidate.source, node.start)
                text = candidate
                break
    place = text.place if text and text.place else component.place
    return KeyedMessage.of(located(place, f"{component.path}: {message}"), (component.path, cause.key or cause.text))


def unusable_name(name: str, math: Math, in_data: bool) -> Cause:
    """Say why `name` has no value in an expression. `in_data` tells whether the model has data of that name."""
    if name in math.components:
        return Cause(f"`{name}` is one of the {math.components[name].section}, which have no value here")
    if name in math.inactive:
        return Cause(f"`{name}` is switched off at {math.inactive[name].place}")
    if in_data:
        return Cause(f"`{name}` is in the data, but not declared under `parameters` or `lookups`")
    return Cause(f"`{name}` is not declared.{nearest(name, math.section(*VALUED_SECTIONS))}")


def postprocessed_too_early(name: str) -> Cause:
    """Word the use of a postprocessed result in the problem itself."""
    return Cause(f"`{name}` is postprocessed, so it is known only after the solve")


def dual_too_early() -> Cause:
    """Word the use of `dual` in the problem itself."""
    return Cause("duals are known only after the solve, so they belong under `postprocessed`")


def has_no_dual(name: str, math: Math) -> Cause:
    """Word a `dual` of something that has none."""
    known = math.section("constraints", "variables")
    return Cause(f"`{name}` is neither a constraint nor a variable.{nearest(name, known)}")


def not_a_dimension(name: str, dimensions: Iterable[str]) -> Cause:
    """Word the use of `name` where only a dimension can stand."""
    return Cause(f"`{name}` is not a dimension.{nearest(name, dimensions)}", f"not a dimension: {name}")


def no_such_setting(key: str, settings: Iterable[str]) -> Cause:
    """Word a `config.key` that does not exist."""
    return Cause(f"`config.build` has no setting `{key}`.{nearest(key, settings)}", f"no setting: {key}")


def no_such_function(name: str, functions: Iterable[str]) -> Cause:
    """Word a call of a function that does not exist."""
    return Cause(f"there is no function `{name}`.{nearest(name, functions)}")


def in_call(name: str, cause: str) -> Cause:
    """Word a fault in the arguments of the function `name`."""
    return Cause(f"in `{name}(...)`, {cause}")


def circle(names: Sequence[str]) -> Cause:
    """Word components that depend on themselves. `names` starts and ends with the same one."""
    return Cause(f"components refer to each other in a circle: {' -> '.join(names)}", "circle")


def holds_variables(node: tree.Node) -> Cause:
    """Word a variable in a condition, a divisor, a bound or the like."""
    return Cause(f"`{printed(node)}` holds variables, where only numbers known before the solve can go")


def not_linear(product: tree.Node | None = None) -> Cause:
    """Word a product of variables, and quote it if it is known."""
    text = "variables are multiplied together, which is not linear"
    return Cause(text if product is None else f"in `{printed(product)}`, {text}", "not linear")


def cannot_stand_here(node: tree.Node) -> Cause:
    """Word a list, or the like, in the place of a value."""
    return Cause(f"`{printed(node)}` is not allowed here")


def not_a_comparison(node: tree.Node) -> Cause:
    """Word a constraint that does not compare two sides."""
    return Cause(f"`{printed(node)}` must be two sides joined by one of <=, >= and ==")


def comparison_outside_constraint() -> Cause:
    """Word an objective or a global expression that compares two sides."""
    return Cause("only a constraint compares two sides; this needs an expression")


def extra_dimensions(node: tree.Node, extra: Sequence[str], dims: Sequence[str]) -> Cause:
    """Word an expression that has the `extra` dimensions beyond the `dims` of its component."""
    noun = "dimensions" if len(extra) > 1 else "dimension"
    return Cause(
        f"`{printed(node)}` has the {noun} {', '.join(extra)}, but the component is over [{', '.join(dims)}]. "
        "Sum over what is left, slice it, or add it to `foreach`",
        f"extra dimensions: {printed(node)}",
    )


def sliced_by_absent_dimension(component: Component, dim: str) -> Cause:
    """Word a slice by a dimension that the component is declared not to have."""
    return Cause(f"`{component.name}` is over [{', '.join(component.dims or ())}], not `{dim}`")


def overlap(first: str, second: str, where: str = "") -> Cause:
    """Word two equations, or two entries of a `$name`, that apply at the same index."""
    applies = f"both apply {where}" if where else "both apply"
    return Cause(f"{first} and {second} {applies}. Their `where`s must not overlap", "overlap")
