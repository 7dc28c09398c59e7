"""Warns where a sum skips a missing summand, and the tool that the math follows would lose the whole row for it.

There a parameter is an object of the solver's interface. Arithmetic between one and a missing number is an object too,
so a sum takes it in, and the row's constant is then not a number.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from calliope_like.compiler import plan as plans
from calliope_like.compiler.faults import index_text
from calliope_like.compiler.plan import Plan
from calliope_like.compiler.reductions import domain_where, given
from calliope_like.compiler.shortened import restricted, shared_labels
from calliope_like.language import tree
from calliope_like.language.printer import printed

if TYPE_CHECKING:
    from calliope_like.compiler.lowering import Lowering


def notice_skipped_summand(node: tree.Node, operands: Sequence[Plan], lowering: "Lowering") -> None:
    """Warn if, in some cell of the arithmetic `node`, one operand is missing and another is a parameter's value."""
    scope = lowering.scope
    missing = plans.either(*(plans.negation(given(operand, scope.axes)) for operand in operands))
    if plans.is_constant(missing, False):
        return
    pairs = zip(tree.children(node), operands, strict=True)
    from_data = plans.either(*(_holds_parameter(part, operand, lowering) for part, operand in pairs))
    both = plans.both(missing, from_data, lowering.mask or plans.TRUE)
    both = restricted(both, shared_labels(operands), scope.axes)
    cells = domain_where(both, sorted(missing.dims), scope.axes)
    if cells.count:
        index = index_text(cells, scope.labels)
        where = f" at {index}" if index else ""
        scope.notice_difference(f"`{printed(node)}` is missing{where}, and the sum around it skips that")


def _holds_parameter(node: tree.Node, operand: Plan, lowering: "Lowering") -> Plan:
    """Return where an operand without variables takes its value from a parameter's data, not from a default."""
    scope = lowering.scope
    parameters = scope.math.section("parameters")
    names = [item for item in tree.walk(node) if isinstance(item, tree.Name) and item.name in parameters]
    if operand.linear or not names:
        return plans.FALSE
    bare = tree.ungrouped(node)
    if isinstance(bare.operand if isinstance(bare, tree.Slice) else bare, tree.Name):
        return lowering.unmasked().truth(bare)
    has_data = any(not plans.is_constant(scope.truth(name), False) for name in names)
    return plans.both(plans.constant(has_data), given(operand, scope.axes))
