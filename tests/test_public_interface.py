"""What is public is promised for good. `public_interface.txt` records it: add lines there, and never take one away."""

import importlib
import inspect
import re
from pathlib import Path

import calliope_like as cl
from calliope_like.cli import main

ROOT = Path(__file__).parent.parent
RECORD = (ROOT / "tests" / "public_interface.txt").read_text(encoding="utf-8").splitlines()
CALLIOPE_PATHS = (
    "attrdict",
    "backend.helper_functions",
    "examples",
    "exceptions",
    "io",
    "postprocess",
    "postprocess.math_documentation",
    "schemas",
    "schemas.math_schema",
    "util",
    "util.logging",
)


def described(path, item):
    """Yield a line for a name, and one for each of its arguments with its place, if it has one, and its default."""
    yield path
    if inspect.isfunction(item):
        for place, argument in enumerate(inspect.signature(item).parameters.values()):
            position = f" at {place}" if argument.kind <= argument.POSITIONAL_OR_KEYWORD else ""
            if argument.name != "self":
                text = re.sub(
                    r"<object object at \w+>", "<none given>", str(argument.replace(annotation=argument.empty))
                )
                yield f"{path}({text}){position}"


def members(path, holder):
    for name, item in sorted(vars(holder).items()):
        if not name.startswith("_") or item is cl.Model.__init__:
            yield from described(f"{path}.{name}", item)


def module_members(path):
    """Yield the lines of what a module exports, and of the members of its classes."""
    module = importlib.import_module(f"calliope_like.{path}")
    for name in module.__all__:
        item = getattr(module, name)
        yield from described(f"{path}.{name}", item)
        if inspect.isclass(item):
            yield from class_members(f"{path}.{name}", item)


def class_members(path, holder):
    """Yield a class's members. Those that it inherits from `AttrDict` are on record there."""
    if inspect.isfunction(holder.__init__):
        yield from described(f"{path}.__init__", holder.__init__)
    for base in holder.__mro__:
        if base is cl.AttrDict and base is not holder:
            yield f"{path} is an AttrDict"
        elif base.__module__.startswith("calliope_like"):
            yield from members(path, base)


def interface():
    for name in cl.__all__:
        yield from described(name, getattr(cl, name))
    model = cl.read(ROOT / "example_models" / "transport" / "model.yaml")
    model.build()
    yield from members("Model", cl.Model)
    yield from members("Model.config", type(model.config))
    for base in type(model.backend).__mro__[:-1]:
        yield from members("Model.backend", base)
    yield from members("Model.backend.shadow_prices", type(model.backend.shadow_prices))
    for path in CALLIOPE_PATHS:
        yield from module_members(path)
    for name, command in main.commands.items():
        for parameter in command.params:
            for flag in (*parameter.opts, *parameter.secondary_opts):
                yield f"calliope-like {name} {flag}"


def test_nothing_public_has_gone_or_changed():
    assert sorted(set(RECORD) - set(interface())) == []


def test_everything_public_is_on_record():
    assert sorted(set(interface()) - set(RECORD)) == []
