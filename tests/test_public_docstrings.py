"""Every public callable describes its arguments and its result, and the errors that it raises itself."""

import importlib
import inspect
import re
from pathlib import Path

import pytest

import calliope_like as cl

ROOT = Path(__file__).parent.parent
RECORD = (ROOT / "tests" / "public_interface.txt").read_text(encoding="utf-8").splitlines()


def public_callables():
    """Return the functions and methods on the public record, by name."""
    model = cl.read(ROOT / "example_models" / "transport" / "model.yaml")
    model.build()
    holders = {
        "Model.config": type(model.config),
        "Model.backend": type(model.backend),
        "Model.backend.shadow_prices": type(model.backend.shadow_prices),
    }
    found = {}
    for path in (line for line in RECORD if re.fullmatch(r"[\w.]+", line)):
        owner, _, name = path.rpartition(".")
        item = getattr(holders.get(owner) or resolve(owner), name)
        if inspect.isroutine(item) and getattr(item, "__module__", "").startswith("calliope_like"):
            found[path] = item
    return found


def resolve(path):
    item = cl
    for name in filter(None, path.split(".")):
        item = getattr(item, name, None) or importlib.import_module(f"{item.__name__}.{name}")
    return item


def documented_names(docstring):
    section = docstring.partition("Parameters\n----------\n")[2]
    heads = re.findall(r"^([\w*, ]+?)(?: : .*)?$", section, re.MULTILINE)
    return {name.strip("* ") for head in heads for name in head.split(",")}


def gaps_in(path, function):
    """Yield what the docstring of a function lacks. That of a constructor is that of the class that defines it."""
    described = function
    if function.__name__ == "__init__":
        described = getattr(inspect.getmodule(function), function.__qualname__.partition(".")[0])
    docstring = inspect.getdoc(described) or ""
    signature = inspect.signature(function)
    for name in signature.parameters.keys() - {"self", "cls"} - documented_names(docstring):
        yield f"{path}: the argument `{name}`"
    if signature.return_annotation not in (None, "None") and "Returns\n-------" not in docstring:
        yield f"{path}: Returns"
    if re.search(r"^\s+raise \w", inspect.getsource(function), re.MULTILINE) and "Raises\n------" not in docstring:
        yield f"{path}: Raises"


def test_public_callables_describe_their_arguments_results_and_errors():
    callables = public_callables()
    assert {"read", "Model.solve", "Model.backend.update_input"} <= callables.keys()
    assert [gap for path, function in callables.items() for gap in gaps_in(path, function)] == []


@pytest.mark.parametrize("gap", ["the argument `size`", "Returns", "Raises"])
def test_a_gap_is_noticed(gap):
    def bare(size: int) -> int:
        """Do nothing useful."""
        raise ValueError(size)

    assert f"bare: {gap}" in gaps_in("bare", bare)
