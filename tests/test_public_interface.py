"""What is public is promised for good. `public_interface.txt` records it: add lines there, and never take one away."""

import inspect
from pathlib import Path

import calliope_like as cl
from calliope_like.cli import main

ROOT = Path(__file__).parent.parent
RECORD = (ROOT / "tests" / "public_interface.txt").read_text(encoding="utf-8").splitlines()


def described(path, item):
    """Yield a line for a name, and one for each of its arguments with its place, if it has one, and its default."""
    yield path
    if inspect.isfunction(item):
        for place, argument in enumerate(inspect.signature(item).parameters.values()):
            position = f" at {place}" if argument.kind <= argument.POSITIONAL_OR_KEYWORD else ""
            if argument.name != "self":
                yield f"{path}({argument.replace(annotation=argument.empty)}){position}"


def members(path, holder):
    for name, item in sorted(vars(holder).items()):
        own = inspect.isclass(holder) or getattr(item, "__module__", "") == holder.__name__
        own = own or (inspect.isclass(item) and issubclass(item, Exception))
        if own and (not name.startswith("_") or item is cl.Model.__init__):
            yield from described(f"{path}.{name}", item)


def interface():
    for name in cl.__all__:
        yield from described(name, getattr(cl, name))
    model = cl.read(ROOT / "example_models" / "transport" / "model.yaml")
    model.build()
    yield from members("Model", cl.Model)
    for base in type(model.backend).__mro__[:-1]:
        yield from members("Model.backend", base)
    yield from members("Model.backend.shadow_prices", type(model.backend.shadow_prices))
    yield from members("examples", cl.examples)
    yield from members("exceptions", cl.exceptions)
    for name, command in main.commands.items():
        for parameter in command.params:
            for flag in (*parameter.opts, *parameter.secondary_opts):
                yield f"calliope-like {name} {flag}"


def test_nothing_public_has_gone_or_changed():
    assert sorted(set(RECORD) - set(interface())) == []


def test_everything_public_is_on_record():
    assert sorted(set(interface()) - set(RECORD)) == []
