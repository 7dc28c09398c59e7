"""Says why a component does not exist, at some labels or anywhere: which clause of its conditions rules it out."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from calliope_like.compiler import plan as plans
from calliope_like.compiler.compiler import Compiler
from calliope_like.compiler.components import blamed_on
from calliope_like.compiler.evaluate import numbers
from calliope_like.compiler.faults import label_text
from calliope_like.compiler.lowering import Lowering, Scope
from calliope_like.compiler.plan import Data, Plan
from calliope_like.compiler.reductions import exists
from calliope_like.diagnosis.wording import fitted, number
from calliope_like.errors import nearest
from calliope_like.language import tree
from calliope_like.language.expansion import expanded, variants
from calliope_like.language.math import Component, Text
from calliope_like.language.printer import printed
from calliope_like.tables import Domain
from calliope_like.tables.table import present

Codes = Mapping[str, int]  # the position of a label in each of some dimensions
DEEPEST = 3


def _clauses(node: tree.Node) -> Iterator[tree.Node]:
    inner = tree.ungrouped(node)
    if isinstance(inner, tree.Logic) and inner.operator == "AND":
        for operand in inner.operands:
            yield from _clauses(operand)
    else:
        yield inner


def _holds(plan: Plan, scope: Scope) -> bool:
    """Tell whether a condition holds for some label of each of its dimensions."""
    if isinstance(plan, Data) and plan.table.default and not plans.is_total(plan.table):
        return all(map(scope.axes.size, plan.dims))  # without a walk through the product of its dimensions
    return bool(numbers(exists(plan, plan.dims, scope.axes), Domain.unit(), scope.axes).any())


def _fact(name: str, at: Codes, compiler: Compiler) -> str | None:
    """Say what an input is at some labels, if they settle that."""
    component = compiler.math.components.get(name)
    if component is None or not component.is_input:
        return None
    table, plan = compiler.input_table(component), compiler.symbol(component).value
    if not present(table.values).any() or not table.domain.count:
        return f"{name} is empty" if component.is_derived else f"{name} is given nowhere"
    if not plan.dims <= at.keys():
        return None
    here = plans.rebind(plan, at)
    value = numbers(here, Domain.unit(), compiler.axes)[0, 0]
    if component.dtype == "bool" or table.domain.contains({dim: np.full((1, 1), at[dim]) for dim in table.dims}).all():
        return f"{name} = {number(value)}"
    return f"{name} is not given" + (f" (default {number(value)})" if present(np.array([value]))[0] else "")


def _misspelt(clause: tree.Node, compiler: Compiler) -> Iterator[str]:
    for node in tree.walk(clause):
        match node:
            case tree.Compare("==", tree.Name(name), tree.Name() | tree.Quoted() as word):
                words = [word]
            case tree.Member(tree.Items(items), tree.Name(name)):
                words = [item for item in items if isinstance(item, tree.Name | tree.Quoted)]
            case _:
                continue
        table = compiler.inputs.tables.get(name)
        held = compiler.labels.get(name, None if table is None else table.values)
        if held is None or held.dtype.kind != "O":
            continue
        known = set(map(label_text, np.ravel(held)))
        for label in (item.text if isinstance(item, tree.Quoted) else item.name for item in words):
            if label not in known and label not in compiler.labels:
                yield f"{name} is never `{label}`.{nearest(label, known)}".rstrip(".")


def _details(clause: tree.Node, at: Codes, compiler: Compiler, depth: int) -> str:
    names = dict.fromkeys(node.name for node in tree.walk(clause) if isinstance(node, tree.Name))
    inner = compiler.math.components.get(clause.name) if isinstance(clause, tree.Name) else None
    if (
        inner is not None
        and depth < DEEPEST
        and (inner.is_derived or inner.section in ("variables", "global_expressions"))
    ):
        own = {dim: code for dim, code in at.items() if dim in (inner.dims or ())}
        if cause := why_absent(inner, own, compiler, depth=depth + 1):
            return f"; for `{inner.name}`, {cause}"
    facts = [fact for name in names if (fact := _fact(name, at, compiler))]
    facts += [
        f"{name} is switched off" for name in names if name in compiler.math.inactive.keys() - compiler.math.components
    ]
    facts += [
        f"{printed(node)} = {compiler.config.get(node.key)}"
        for node in tree.walk(clause)
        if isinstance(node, tree.Config)
    ]
    facts += _misspelt(clause, compiler)
    return f": {fitted(facts)}" if facts else ""


def false_clause(
    texts: Sequence[Text],
    component: Component,
    at: Codes,
    compiler: Compiler,
    scope: Scope | None = None,
    depth: int = 0,
) -> str | None:
    """Say which clause of some conditions leaves no index with the labels `at`. None if they all hold at one."""
    scope = scope or compiler
    lowering = Lowering(scope).for_some(scope.labels.keys() - set(component.dims or ()))
    somewhere = "is false" if at.keys() >= set(component.dims or ()) else "holds nowhere" + " here" * bool(at)
    passed: list[tuple[tree.Node, Plan]] = []
    for text in texts:
        with blamed_on(component, scope, text):
            for clause in _clauses(expanded(text, component, scope.math)):
                plan = plans.rebind(lowering.truth(clause), at)
                if not _holds(plans.both(*(earlier for _, earlier in passed), plan), scope):
                    details = _details(clause, at, compiler, depth)
                    if not _holds(plan, scope):
                        return f"`{printed(clause)}` {somewhere}{details}"
                    rivals = [node for node, other in passed if not _holds(plans.both(other, plan), scope)]
                    others = "` and `".join(map(printed, rivals[:1] or [node for node, _ in passed]))
                    return f"`{printed(clause)}` never holds together with `{others}`{details}"
                if not plans.is_constant(plan, True):
                    passed.append((clause, plan))
    return None


def conditions_of(component: Component, compiler: Compiler) -> list[Text]:
    mask = [] if component.is_input else [compiler.math.mask]
    return [*mask, component.where]


def why_absent(
    component: Component, at: Codes, compiler: Compiler, scope: Scope | None = None, depth: int = 0
) -> str | None:
    """Say why a component exists at no index with the labels `at`, or return None if its conditions allow one."""
    if vacant := [dim for dim in component.dims or () if not compiler.axes.sizes.get(dim)]:
        return f"`{vacant[0]}` has no labels"
    own = conditions_of(component, compiler)
    if cause := false_clause(own, component, at, compiler, scope, depth):
        return cause
    causes: list[str] = []

    def possible(texts: tuple[Text, ...]) -> bool:
        if cause := false_clause([*own, *texts], component, at, compiler, scope, DEEPEST):
            causes.append(cause)
        return cause is None

    if not component.equations or next(variants(component, compiler.math, possible), None):
        return None
    return f"none of its equations applies: {fitted(list(dict.fromkeys(causes)), '; ', 300)}"


def why_no_row(component: Component, at: Codes, compiler: Compiler) -> str:
    """As `why_absent`, for a constraint that is known to have no row there."""
    return (
        why_absent(component, at, compiler)
        or "it asks for nothing: its limit is infinite, or it holds without variables"
    )
