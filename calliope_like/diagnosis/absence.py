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
from calliope_like.diagnosis.wording import fitted, format_value
from calliope_like.errors import nearest
from calliope_like.language import tree
from calliope_like.language.expansion import expanded, variants
from calliope_like.language.math import Component, Text
from calliope_like.language.printer import printed
from calliope_like.tables import Domain
from calliope_like.tables.table import present

Codes = Mapping[str, int]  # the position of a label in each of some dimensions
# A clause may be false because another component is absent. So many of those are followed, one from another.
MAX_DEPTH = 3


def _split_into_clauses(condition: tree.Node) -> Iterator[tree.Node]:
    """Yield the parts of a condition that are joined by AND."""
    inner = tree.ungrouped(condition)
    if isinstance(inner, tree.Logic) and inner.operator == "AND":
        for operand in inner.operands:
            yield from _split_into_clauses(operand)
    else:
        yield inner


def _holds_somewhere(plan: Plan, scope: Scope) -> bool:
    """Return whether a condition holds for some label of each of its dimensions."""
    if isinstance(plan, Data) and plan.table.default and not plans.is_total(plan.table):
        return all(map(scope.axes.size, plan.dims))  # without a walk through the product of its dimensions
    return bool(numbers(exists(plan, plan.dims, scope.axes), Domain.unit(), scope.axes).any())


def _describe_input(name: str, at: Codes, compiler: Compiler) -> str | None:
    """Say what an input is at the labels `at`. Return None if they do not settle that, or if it is no input."""
    component = compiler.math.components.get(name)
    if component is None or not component.is_input:
        return None
    table = compiler.input_table(component)
    plan = compiler.symbol(component).value
    if not present(table.values).any() or not table.domain.count:
        return f"{name} is empty" if component.is_derived else f"{name} is given nowhere"
    if not plan.dims <= at.keys():
        return None
    value = numbers(plans.rebind(plan, at), Domain.unit(), compiler.axes)[0, 0]
    if component.dtype == "bool" or table.domain.contains({dim: np.full((1, 1), at[dim]) for dim in table.dims}).all():
        return f"{name} = {format_value(value)}"
    if present(np.array([value]))[0]:
        return f"{name} is not given (default {format_value(value)})"
    return f"{name} is not given"


def _find_compared_labels(clause: tree.Node) -> Iterator[tuple[str, list[str]]]:
    """Yield the name and the labels of each `name == label` and `[label, ...] in name` in a clause."""
    for node in tree.walk(clause):
        match node:
            case tree.Compare("==", tree.Name(name), tree.Name() | tree.Quoted() as word):
                words = [word]
            case tree.Member(tree.Items(items), tree.Name(name)):
                words = [item for item in items if isinstance(item, tree.Name | tree.Quoted)]
            case _:
                continue
        yield name, [item.text if isinstance(item, tree.Quoted) else item.name for item in words]


def _describe_misspellings(clause: tree.Node, compiler: Compiler) -> Iterator[str]:
    """Yield a hint for each label that a clause looks for in a dimension or a lookup that never has it."""
    for name, labels in _find_compared_labels(clause):
        table = compiler.inputs.tables.get(name)
        values = compiler.labels.get(name, None if table is None else table.values)
        if values is None or values.dtype.kind != "O":
            continue
        known = set(map(label_text, np.ravel(values)))
        for label in labels:
            if label not in known and label not in compiler.labels:
                yield f"{name} is never `{label}`.{nearest(label, known)}".rstrip(".")


def _list_facts(clause: tree.Node, at: Codes, compiler: Compiler) -> list[str]:
    """List what a clause reads: inputs, components that are switched off, settings and unknown labels."""
    math = compiler.math
    names = dict.fromkeys(node.name for node in tree.walk(clause) if isinstance(node, tree.Name))
    facts = []
    for name in names:
        if fact := _describe_input(name, at, compiler):
            facts.append(fact)
    for name in names:
        if name in math.inactive and name not in math.components:
            facts.append(f"{name} is switched off")
    for node in tree.walk(clause):
        if isinstance(node, tree.Config):
            facts.append(f"{printed(node)} = {compiler.config.get(node.key)}")
    facts.extend(_describe_misspellings(clause, compiler))
    return facts


def _give_details(clause: tree.Node, at: Codes, compiler: Compiler, depth: int) -> str:
    """Return the end of a sentence about a false clause: why the component that it names is absent, or its facts."""
    named = compiler.math.components.get(clause.name) if isinstance(clause, tree.Name) else None
    if (
        named is not None
        and depth < MAX_DEPTH
        and (named.is_derived or named.section in ("variables", "global_expressions"))
    ):
        own_codes = {dim: code for dim, code in at.items() if dim in (named.dims or ())}
        if cause := why_absent(named, own_codes, compiler, depth=depth + 1):
            return f"; for `{named.name}`, {cause}"
    facts = _list_facts(clause, at, compiler)
    return f": {fitted(facts)}" if facts else ""


def _word_falsehood(component: Component, at: Codes) -> str:
    """Say that a clause is false, in words that suit how many of the component's dimensions `at` has."""
    if at.keys() >= set(component.dims or ()):
        return "is false"
    return "holds nowhere here" if at else "holds nowhere"


def _word_contradiction(plan: Plan, earlier: list[tuple[tree.Node, Plan]], scope: Scope) -> str:
    """Name the first earlier clause that contradicts `plan`, or all of them if none does so alone."""
    rivals = [clause for clause, other in earlier if not _holds_somewhere(plans.both(other, plan), scope)]
    blamed = rivals[:1] or [clause for clause, _ in earlier]
    return "never holds together with " + " and ".join(f"`{printed(clause)}`" for clause in blamed)


def _describe_false_clause(
    conditions: Sequence[Text], component: Component, at: Codes, compiler: Compiler, scope: Scope, depth: int
) -> str | None:
    """Say which clause of `conditions` leaves no index with the labels `at`. Return None if they all hold at one."""
    lowering = Lowering(scope).for_some(scope.labels.keys() - set(component.dims or ()))
    earlier: list[tuple[tree.Node, Plan]] = []
    for condition in conditions:
        with blamed_on(component, scope, condition):
            for clause in _split_into_clauses(expanded(condition, component, scope.math)):
                plan = plans.rebind(lowering.truth(clause), at)
                all_so_far = plans.both(*(other for _, other in earlier), plan)
                if not _holds_somewhere(all_so_far, scope):
                    details = _give_details(clause, at, compiler, depth)
                    if _holds_somewhere(plan, scope):
                        verdict = _word_contradiction(plan, earlier, scope)
                    else:
                        verdict = _word_falsehood(component, at)
                    return f"`{printed(clause)}` {verdict}{details}"
                if not plans.is_constant(plan, True):
                    earlier.append((clause, plan))
    return None


def why_absent(
    component: Component, at: Codes, compiler: Compiler, scope: Scope | None = None, depth: int = 0
) -> str | None:
    """Say why a component exists at no index with the labels `at`, or return None if its conditions allow one.

    Conditions are evaluated in `scope`, which is the compiler unless they need a solution.
    """
    for dim in component.dims or ():
        if not compiler.axes.sizes.get(dim):
            return f"`{dim}` has no labels"
    scope = scope or compiler
    conditions = [component.where] if component.is_input else [compiler.math.mask, component.where]
    if cause := _describe_false_clause(conditions, component, at, compiler, scope, depth):
        return cause

    causes: list[str] = []

    def can_apply(of_equation: tuple[Text, ...]) -> bool:
        """Return whether the conditions of an equation can hold, and note the cause if they cannot."""
        cause = _describe_false_clause([*conditions, *of_equation], component, at, compiler, scope, MAX_DEPTH)
        if cause:
            causes.append(cause)
        return cause is None

    if not component.equations or next(variants(component, compiler.math, can_apply), None):
        return None
    distinct_causes = list(dict.fromkeys(causes))
    return f"none of its equations applies: {fitted(distinct_causes, '; ', width=300)}"


def why_no_row(component: Component, at: Codes, compiler: Compiler) -> str:
    """Say why a constraint has no row with the labels `at`, given that it has none."""
    return (
        why_absent(component, at, compiler)
        or "it asks for nothing: its limit is infinite, or it holds without variables"
    )
