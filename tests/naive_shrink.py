"""Makes a generated model that fails as small as it can be while it still fails, so that a person can read it."""

import copy

from calliope_like.language import tree
from calliope_like.language.grammar import parse_source as parse
from calliope_like.language.printer import printed

REMOVABLE = ("checks", "postprocessed", "constraints", "global_expressions", "variables", "parameters", "sets")
REMOVABLE += ("lookups",)


def simpler_trees(node):
    """Yield each tree in which one part has given way to one of its own operands."""
    if not isinstance(node, tree.Keyword | tree.Items | tree.Member):
        for child in tree.children(node):
            if not isinstance(child, tree.Keyword):
                yield child if isinstance(child, tree.Leaf | tree.Group | tree.Call) else tree.Group(child)
    for child in tree.children(node):
        for simpler in simpler_trees(child):
            yield tree.rebuilt(node, lambda other, old=child, new=simpler: new if other is old else other)


def texts_in(holder, path=()):
    """Yield the path and the text of each expression and condition."""
    for step, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        if isinstance(value, dict | list):
            yield from texts_in(value, (*path, step))
        elif step in ("where", "expression", "mask"):
            yield (*path, step), value


def with_value(math, path, value):
    """Return a copy of the math with `value` at `path`, or without that key if it is None."""
    holder = math = copy.deepcopy(math)
    for step in path[:-1]:
        holder = holder[step]
    if value is None:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return math


def smaller_models(math, data):
    """Yield models with one component, condition, operation or share of the data less, the boldest steps first."""
    for section in REMOVABLE:
        for name in math.get(section, ()):
            yield with_value(math, (section, name), None), {key: rows for key, rows in data.items() if key != name}
    for path, text in texts_in(math):
        if path[-1] != "expression":
            yield with_value(math, path, None), data
        for node in simpler_trees(parse(text)):
            if len(printed(node)) < len(text):
                yield with_value(math, path, printed(node)), data
    for name, given in data.items():
        if isinstance(given, tuple) and len(given[1]) > 1:
            dims, rows = given[0], list(given[1].items())
            halves = [rows[: len(rows) // 2], rows[len(rows) // 2 :]]
            for kept in (*halves, *(rows[:place] + rows[place + 1 :] for place in range(len(rows)))):
                yield math, data | {name: (dims, dict(kept))}


def failure_of(check, math, data):
    """Return what tells one kind of failure from another: the type of the error, and the component that it names."""
    try:
        check(math, data)
    except Exception as error:
        return type(error), str(error).partition("[")[0].partition(":")[0]
    return None


def shrink(check, math, data):
    """Return the smallest math and data found on which `check` fails as it does on these."""
    failure = failure_of(check, math, data)
    while True:
        for smaller in smaller_models(math, data):
            if failure_of(check, *smaller) == failure:
                math, data = smaller
                break
        else:
            return math, data
