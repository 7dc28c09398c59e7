"""The math language evaluated one index at a time, with dictionaries and loops, as docs/math-language.md words it.

It shares only the parser with the product, and is the yardstick for the compiler. An index is a dictionary from
dimensions to labels. A missing number is NaN, and a missing label is None.
"""

import itertools
import math
import operator
import zlib
from dataclasses import dataclass, replace
from functools import cache, partial

from naive_values import NAN, Fault, Linear, Unspecified, add, elementwise, missing, parts, power, ratio, times, total

from calliope_like.language import tree
from calliope_like.language.grammar import parse_source as parse

COMPARISONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt}
COMPARISONS[">="] = operator.ge
REDUCTIONS = ("sum", "prod", "min", "max", "any", "all")
INPUTS = ("parameters", "lookups", "sets")


@dataclass(frozen=True)
class Context:
    """What `$name` stands for; and under `array_rules`, the `foreach` and the indices at which the equation applies."""

    chosen: tuple = ()
    foreach: tuple = ()
    applies: frozenset | None = None
    in_problem: bool = False

    def unmasked(self):
        return Context(self.chosen)


def words(node):
    return [item.name for item in node.items] if isinstance(node, tree.Items) else [node.name]


def options(call):
    return {keyword.name: keyword.value for keyword in call.keywords}


def key(dims, at):
    return tuple(at[dim] for dim in dims)


def made_up(*what):
    """A value for a column of the solution. It need not be feasible."""
    return (0.0, 1.0, 2.0, -1.0, 0.5, 3.0, 4.0)[zlib.crc32(repr(what).encode()) % 7]


def at_solution(value):
    terms, constant = parts(value)
    return constant + sum(coefficient * made_up(*column) for column, coefficient in terms.items())


class Naive:
    """`data` is as `toy.compiler` takes it. Given the evaluator `before` the solve, this one is for after it."""

    def __init__(self, math, data, before=None):
        self.math, self.data, self.before = math, data, before
        self.undefined = 0  # counts the missing numbers that came of arithmetic, as from 0 * inf
        self.settings = math.get("settings", {})
        self.array_rules = bool(self.settings.get("array_rules"))
        self.table, self.dims, self.left = cache(self.table), cache(self.dims), cache(self.left)

    def find(self, name):
        return next(((section, items[name]) for section, items in self.math.items() if name in items), (None, None))

    def root(self, dim):
        return self.math["dimensions"][dim].get("labels_of", dim)

    def labels(self, dim):
        return self.math["dimensions"][self.root(dim)]["labels"]

    def indices(self, dims, at=()):
        dims = list(dims)
        for labels in itertools.product(*map(self.labels, dims)):
            yield dict(at) | dict(zip(dims, labels, strict=True))

    # Components

    def own_dims(self, name):
        section, component = self.find(name)
        if section == "dimensions":
            return [name]
        if section in INPUTS:
            given = self.data.get(name)
            return component.get("dims", given[0].split() if isinstance(given, tuple) else [])
        return [] if self.array_rules and not self.table(name) else component.get("foreach", [])

    def pruned(self, node, dims):
        """Drop each branch of an OR that is over one of `dims` without labels."""
        if isinstance(node, tree.Compare) or not (vacant := {dim for dim in dims if not self.labels(dim)}):
            return node
        node = tree.rebuilt(node, lambda child: self.pruned(child, vacant))
        if isinstance(node, tree.Logic) and node.operator == "OR":
            kept = tuple(branch for branch in node.operands if not self.dims(branch, Context()) & vacant)
            return replace(node, operands=kept or node.operands)
        return node

    def somewhere(self, conditions, dims, at):
        """Conditions hold together, for some label of the dimensions that they have beyond `dims`."""
        nodes = [self.pruned(parse(text), set(self.math["dimensions"]) - set(dims)) for text in conditions]
        further = {dim for node in nodes for dim in self.dims(node, Context())} - set(dims)
        truths = [[self.truth(node, index, Context()) for node in nodes] for index in self.indices(further, at)]
        return any(map(all, truths))

    def domain(self, name):
        section, component = self.find(name)
        dims = component.get("foreach", component.get("dims", []))
        conditions = [component.get("where", "True")]
        if section not in (*INPUTS, "objectives"):
            conditions.append(self.settings.get("mask", "True"))
        return dims, [at for at in self.indices(dims) if self.somewhere(conditions, dims, at)]

    def covered(self, name):
        """Yield each index that an equation covers, with its expression and context."""
        section, component = self.find(name)
        (dims, domain), seen = self.domain(name), set()
        choices = component.get("sub_expressions", {}) | component.get("slices", {})
        for equation in component["equations"]:
            used = [part for part in choices if f"${part}" in equation["expression"]]
            for choice in itertools.product(*(choices[part] for part in used)):
                conditions = [item.get("where", "True") for item in (equation, *choice)]
                here = [at for at in domain if self.somewhere(conditions, dims, at)]
                keys = frozenset(key(dims, at) for at in here)
                if keys & seen:
                    raise Fault(f"{name}: two equations cover one index")
                seen |= keys
                context = Context(tuple(zip(used, (parse(item["expression"]) for item in choice), strict=True)))
                if self.array_rules:
                    in_problem = section in ("constraints", "global_expressions", "objectives")
                    context = replace(context, foreach=tuple(dims), applies=keys, in_problem=in_problem)
                node = parse(equation["expression"])
                for at in here:
                    if section == "global_expressions" and self.is_left_out(node, at, context):
                        seen.remove(key(dims, at))
                    else:
                        yield key(dims, at), at, node, context

    def table(self, name):
        """The values of a component wherever it has one, by index; for a variable, its bounds."""
        section, component = self.find(name)
        if self.before and section != "postprocessed":
            return self.before.table(name)
        if section == "variables":
            dims, domain = self.domain(name)
            limits = [parse(str(component["bounds"][side])) for side in ("min", "max")]
            table = {key(dims, at): tuple(self.value(limit, at, Context()) for limit in limits) for at in domain}
            if any(map(math.isnan, itertools.chain(*table.values()))):
                raise Fault(f"{name}: a missing bound")
            if any(low > high or low == math.inf or high == -math.inf for low, high in table.values()):
                raise Unspecified("bounds that nothing meets")
            return table
        table = {}
        if section == "checks":
            dims, domain = self.domain(name)
            table = {key(dims, at): self.value(parse(component["show"][0]), at, Context()) for at in domain}
        elif section == "constraints":
            for index, at, node, context in self.covered(name):
                left, right = (self.value(side, at, context) for side in (node.left, node.right))
                if row := Linear.row(left, node.operator, right, self.array_rules):
                    table[index] = row
        elif "equations" in component:
            table = {index: self.value(node, at, context) for index, at, node, context in self.covered(name)}
            if section in ("global_expressions", "objectives"):
                tolerant = self.array_rules and section == "global_expressions"
                table = {
                    at: Linear.checked(value, tolerant and isinstance(value, Linear)) for at, value in table.items()
                }
            if section == "objectives" and math.isinf(parts(table[()])[1]):
                raise Fault(f"{name}: an infinite constant")
            table = {index: value for index, value in table.items() if not missing(value)}
        elif section == "sets" and "where" in component:
            dims, domain = self.domain(name)
            table = {key(dims, at): True for at in domain}
        if name in self.data:
            given = self.data[name]
            table |= given[1] if isinstance(given, tuple) else {(): given}
        return table

    def given(self, name, at):
        """The value of a name before its default is applied, or None."""
        section, _ = self.find(name)
        if self.before and section != "postprocessed":
            value = self.before.given(name, at)
            return at_solution(value) if isinstance(value, Linear) else value
        if section == "dimensions":
            return at[name]
        index = key(self.own_dims(name), at)
        value = self.table(name).get(index)
        if section == "variables" and value is not None:
            value = Linear({(name, index): 1.0}, 0.0)
        return value

    def default(self, name):
        section, component = self.find(name)
        dtype = "bool" if section == "sets" else component.get("dtype", "string") if section == "lookups" else "float"
        return component.get("default", {"bool": False, "string": None}.get(dtype, NAN))

    # Dimensions of a node

    def target(self, dim, node, context):
        """What the right side of a slice is: a fixed label, a list of them, or a node that gives one."""
        if isinstance(node, tree.Placeholder):
            return self.target(dim, dict(context.chosen)[node.name], context)
        if isinstance(node, tree.Items):
            return [self.target(dim, item, context) for item in node.items]
        if isinstance(node, tree.Name) and self.find(node.name)[0] is None:
            return node.name
        return node.value if isinstance(node, tree.Number) else node.text if isinstance(node, tree.Quoted) else node

    def dims(self, node, context):
        def of(*nodes, context=context):
            return frozenset().union(*(self.dims(item, context) for item in nodes))

        match node:
            case tree.Name(name):
                return frozenset(self.own_dims(name) if self.find(name)[0] else ())
            case tree.Placeholder(name):
                return of(dict(context.chosen)[name])
            case tree.Terms() | tree.Binary():
                return of(*tree.children(node)) | set(context.foreach)
            case tree.Slice(operand, by):
                targets = {item.name: self.target(item.name, item.value, context) for item in by}
                gone = {dim for dim, target in targets.items() if not isinstance(target, list)}
                pickers = [target for target in targets.values() if isinstance(target, tree.Node)]
                return (of(operand, context=context.unmasked()) - gone) | of(*pickers, context=context.unmasked())
            case tree.Call(name, arguments):
                named = options(node)
                if name == "dual":
                    return frozenset(self.find(arguments[0].name)[1]["foreach"])
                inner = of(*arguments, *named.values(), context=self.inside(node, context))
                if "over" in named:
                    where = [named["where"]] if "where" in named else []
                    return of(*arguments, *where, context=self.inside(node, context)) - set(words(named["over"]))
                if name in ("group_sum", "group_datetime"):
                    return (of(arguments[0]) - of(arguments[1])) | of(arguments[2])
                if name == "select_from_lookup_arrays":
                    return (of(*arguments, context=context.unmasked()) - set(named)) | of(*named.values())
                return inner
        return of(*tree.children(node))

    def left(self, node, context):
        """Under `array_rules`, the labels that are left of each dimension that a list or a group has shortened."""
        found = {}
        match node if self.array_rules else None:
            case tree.Group(operand) | tree.Signed(_, operand):
                found = self.left(operand, context)
            case tree.Placeholder(name):
                found = self.left(dict(context.chosen)[name], context)
            case tree.Terms() | tree.Binary():
                operands = [
                    (self.dims(item, context.unmasked()), self.left(item, context)) for item in tree.children(node)
                ]
                for dim in {dim for _, left in operands for dim in left}:
                    first, *others = (left.get(dim, self.labels(dim)) for dims, left in operands if dim in dims)
                    found[dim] = [label for label in first if all(label in other for other in others)]
            case tree.Slice(operand, by):
                found = dict(self.left(operand, context))
                for item in by:
                    target = self.target(item.name, item.value, context)
                    found.pop(item.name, None)
                    if isinstance(target, list):
                        labels = self.labels(item.name)
                        found[item.name] = list(dict.fromkeys(labels[labels.index(label)] for label in target))
            case tree.Call("roll" | "default_if_empty" | "sum" | "prod" | "min" | "max" as name, (operand, *more)):
                if not more or name == "default_if_empty":
                    found = self.left(operand, context)
            case tree.Call("where", (operand, condition)):
                restored = self.dims(condition, context.unmasked())
                found = {dim: kept for dim, kept in self.left(operand, context).items() if dim not in restored}
            case tree.Call("sum_next_n" | "select_from_lookup_arrays", (operand, *more)):
                restored = [more[0].name] if more else options(node)
                found = {dim: kept for dim, kept in self.left(operand, context).items() if dim not in restored}
            case tree.Call("group_sum", (operand, lookup, tree.Name(dim))):
                named = {self.value(lookup, at, Context()) for at in self.indices(self.dims(lookup, Context()))}
                found = self.left(operand, context) | {dim: [label for label in self.labels(dim) if label in named]}
            case tree.Call("group_datetime", (operand, dim, _)):
                hours = {int(label[11:13]) for label in self.labels(dim.name)}
                found = self.left(operand, context) | {"hour": [hour for hour in self.labels("hour") if hour in hours]}
        return {dim: kept for dim, kept in found.items() if dim in self.dims(node, context.unmasked())}

    def is_left_out(self, node, at, context):
        return any(at[dim] not in kept for dim, kept in self.left(node, context).items())

    def inside(self, call, context):
        switches_off = call.name in ("roll", "shift", "where", "select_from_lookup_arrays", "map_dim")
        return context.unmasked() if switches_off or "where" in options(call) else context

    # Conditions

    def truth(self, node, at, context):
        context = context.unmasked()
        match node:
            case tree.Boolean(flag):
                return flag
            case tree.Group(operand):
                return self.truth(operand, at, context)
            case tree.Not(operand):
                return not self.truth(operand, at, context)
            case tree.Logic(word, operands):
                return (all if word == "AND" else any)([self.truth(operand, at, context) for operand in operands])
            case tree.Member(items, dimension):
                return at[dimension.name] in self.target(dimension.name, items, context)
            case tree.Compare(sign, left, right):
                left, right = self.value(left, at, context), self.value(right, at, context)
                if missing(left) or missing(right):
                    return False
                if not isinstance(left, str):
                    elementwise("compare", left, right)
                return COMPARISONS[sign](left, right)
            case tree.Name(name):
                section, value = self.find(name)[0], self.given(name, at)
                if isinstance(self.default(name), bool):
                    return self.default(name) if value is None else value
                return value is not None and (section not in INPUTS or isinstance(value, str) or math.isfinite(value))
            case tree.Slice(operand):
                moved = self.moved(node, at, context)
                if moved is None:
                    raise Unspecified("the truth of a slice at no label")
                return self.truth(operand, moved, context)
            case tree.Call("any" | "all" as name, (operand,)):
                operand = self.pruned(operand, words(options(node)["over"]))
                over = set(words(options(node)["over"])) & self.dims(operand, context)
                truths = [self.truth(operand, index, context) for index in self.indices(over, at)]
                return any(truths) if name == "any" else all(truths)
            case tree.Call("map_dim", (dimension, lookup)):
                return at[dimension.name] == self.value(lookup, at, context)
        raise NotImplementedError(node)

    # Values

    def moved(self, node, at, context):
        """The index that a slice reads, or None if there is no such label."""
        moved = dict(at)
        for item in node.by:
            target = self.target(item.name, item.value, context)
            if isinstance(target, list):
                continue
            label = self.value(target, at, context.unmasked()) if isinstance(target, tree.Node) else target
            if missing(label):
                raise Unspecified("a missing label is an error only where it is looked at")
            if label not in self.labels(item.name):
                return None
            moved[item.name] = int(label) if isinstance(label, float) else label
        return moved

    def worked_out(self, operation, *values):
        result = operation(*values)
        self.undefined += missing(result) and not any(map(missing, values))
        return result

    def summed(self, node, indices, context):
        before = self.undefined
        result = total([self.value(node, index, context) for index in indices])
        if missing(result) and self.undefined > before:
            raise Unspecified("a sum of nothing but the likes of 0 * inf may be 0 or missing")
        return result

    def nothing(self, node):
        """What stands where `node` is left out: a condition is then false, and a number missing."""
        match node:
            case tree.Name(name):
                return 0.0 if self.find(name)[0] != "dimensions" and isinstance(self.default(name), bool) else NAN
            case tree.Group(operand) | tree.Slice(operand):
                return self.nothing(operand)
            case tree.Call("roll" | "shift" | "where" | "select_from_lookup_arrays", (operand, *_)):
                return self.nothing(operand)
            case tree.Call("if", arguments):
                return sum(map(self.nothing, (*arguments[1::2], arguments[-1])))
            case tree.Call("any" | "all" | "map_dim") | tree.Compare() | tree.Logic() | tree.Not() | tree.Member():
                return 0.0
        return 0.0 if isinstance(node, tree.Boolean) else NAN

    def operand(self, node, at, context):
        if context.applies is not None and key(context.foreach, at) not in context.applies:
            return NAN
        return self.value(node, at, context)

    def value(self, node, at, context):
        match node:
            case tree.Number(value) | tree.Quoted(value):
                return value
            case tree.Name(name):
                if self.find(name)[0] is None:
                    return name
                value = self.default(name) if (value := self.given(name, at)) is None else value
                return float(value) if isinstance(value, int) else value
            case tree.Placeholder(name):
                return self.value(dict(context.chosen)[name], at, context)
            case tree.Group(operand):
                return self.value(operand, at, context)
            case tree.Signed(sign, operand):
                return times(self.value(operand, at, context), float(sign + "1"))
            case tree.Terms() | tree.Binary() | tree.Call("default_if_empty") if self.is_left_out(node, at, context):
                return NAN
            case tree.Terms(signs, operands):
                values = [self.operand(operand, at, context) for operand in operands]
                return self.worked_out(
                    add, *(times(value, float(sign + "1")) for sign, value in zip(signs, values, strict=True))
                )
            case tree.Binary(sign, left, right):
                operation = {"*": times, "/": ratio, "**": power}[sign]
                return self.worked_out(operation, self.operand(left, at, context), self.operand(right, at, context))
            case tree.Slice(operand, by):
                for item in by:
                    if (
                        isinstance(kept := self.target(item.name, item.value, context), list)
                        and at[item.name] not in kept
                    ):
                        return self.nothing(operand)
                if (moved := self.moved(node, at, context)) is not None:
                    return self.value(operand, moved, context.unmasked())
                if not isinstance(operand, tree.Name):
                    raise Unspecified("the default of what is not a name")
                return float(self.default(operand.name))
            case tree.Call(name) if name not in ("any", "all", "map_dim"):
                return self.call(node, at, self.inside(node, context))
        return float(self.truth(node, at, context))

    def reads_data(self, node):
        """Whether `node` names a variable or expression that exists somewhere, or a parameter with a finite value."""
        for name in {item.name for item in tree.walk(node) if isinstance(item, tree.Name)}:
            section = self.find(name)[0]
            if section in ("variables", "global_expressions") and self.table(name):
                return True
            if section == "parameters" and any(map(math.isfinite, self.table(name).values())):
                return True
        return False

    def reduce(self, call, at, context):
        (operand,), where = call.arguments, options(call).get("where")
        present = self.dims(operand, context) | (self.dims(where, context) if where else set())
        over = [dim for dim in words(options(call)["over"]) if dim in present]
        chosen = [index for index in self.indices(over, at) if not where or self.truth(where, index, context)]
        is_whole_array = context.in_problem and over and present == set(over) and self.reads_data(operand)
        if call.name == "sum" and chosen and not where and not is_whole_array:
            return self.summed(operand, chosen, context)
        values = [value for index in chosen if not missing(value := self.value(operand, index, context))]
        if call.name in ("min", "max"):
            return (min if call.name == "min" else max)(values, default=NAN)
        return self.worked_out(add if call.name == "sum" else lambda *factors: math.prod(factors, start=1.0), *values)

    def call(self, call, at, context):
        def value(node, **moved):
            return self.value(node, at | moved, context)

        name, arguments, named = call.name, call.arguments, options(call)
        if "over" in named:
            return self.reduce(call, at, context)
        match name, arguments:
            case "if", _:
                for condition, chosen in zip(arguments[::2], arguments[1::2], strict=False):
                    if self.truth(condition, at, context):
                        return value(chosen)
                return value(arguments[-1]) if len(arguments) % 2 else 0.0
            case "where", (operand, condition):
                flag = value(condition)
                return (
                    self.nothing(operand) if missing(flag) or not elementwise("compare", flag, 0.0) else value(operand)
                )
            case "default_if_empty", (operand, fallback):
                section = isinstance(operand, tree.Name) and self.find(operand.name)[0]
                absent = section in ("variables", "global_expressions") and self.given(operand.name, at) is None
                before, found = self.undefined, value(operand)
                if math.isnan(parts(found)[1]) and (isinstance(found, Linear) or self.undefined > before):
                    raise Unspecified("whether a term with a gap beside it is missing")
                return value(fallback) if absent or missing(found) else found
            case "roll" | "shift", (operand,):
                fill, moved = value(named.pop("fill", tree.Number(0.0))), {}
                for dim, steps in named.items():
                    labels = self.labels(dim)
                    if name == "roll":
                        labels = self.left(operand, context).get(dim, labels)
                    if at[dim] not in labels:
                        continue
                    position = labels.index(at[dim]) - int(value(steps))
                    if name == "shift" and not 0 <= position < len(labels):
                        return fill
                    moved[dim] = labels[position % len(labels)]
                return value(operand, **moved)
            case "get_val_at_index", ():
                ((dim, position),) = named.items()
                return self.labels(dim)[int(value(position))]
            case "position", (dim,):
                return float(self.labels(dim.name).index(at[dim.name]))
            case "sum_next_n", (operand, dim, count):
                labels = self.labels(dim.name)
                following = labels[labels.index(at[dim.name]) :][: int(value(count))]
                return self.summed(operand, [at | {dim.name: label} for label in following], context)
            case "select_from_lookup_arrays", (operand,):
                moved = {dim: value(lookup) for dim, lookup in named.items()}
                return (
                    value(operand, **moved)
                    if all(moved[dim] in self.labels(dim) for dim in moved)
                    else self.nothing(operand)
                )
            case "group_sum", (operand, lookup, dim):
                members = self.indices(self.dims(lookup, context), at)
                return self.summed(
                    operand, [index for index in members if value(lookup, **index) == at[dim.name]], context
                )
            case "group_datetime", (operand, dim, tree.Name("hour")):
                members = [label for label in self.labels(dim.name) if int(label[11:13]) == at["hour"]]
                return self.summed(operand, [at | {dim.name: label} for label in members], context)
            case "dual", (tree.Name(component),):
                index = key(self.find(component)[1]["foreach"], at)
                return made_up("dual", component, index) if index in self.table(component) else 0.0
        return self.worked_out(partial(elementwise, name), *map(value, arguments))
