"""The steps that the methods of `Model.backend` share when they change a built problem."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from calliope_like.errors import BackendError, ModelError
from calliope_like.files.yaml import undotted
from calliope_like.language.layering import merge_layers
from calliope_like.language.math import Layer, Math
from calliope_like.model.interface import arrays
from calliope_like.runs.single import BuildState
from calliope_like.tables import Table
from calliope_like.tables.memory import TooLargeError

ORIGIN = "Model.backend"  # the place of what is added, in messages


def apply_change(built: BuildState, name: str, *, defer: bool = False, **changes: Any) -> None:
    """Give the problem new math, inputs or config, and note `name` as edited. With `defer`, compile it later."""
    built.revise(built.whole.changed(**changes), defer=defer)
    if name not in built.edits:
        built.edits.append(name)


@contextmanager
def as_backend_errors(name: str) -> Iterator[None]:
    """Turn any error about the model into a `BackendError`. `name` is the component that is being changed."""
    try:
        yield
    except TooLargeError as error:
        raise BackendError(f"{name}: repeated along the dimensions that they lack, the values' {error}.") from None
    except ModelError as error:
        raise BackendError(*error.args) from None


def add_layer(math: Math, content: dict[str, Any]) -> Math:
    """Return `math` with `content`, which is known to be valid, as its last layer."""
    return merge_layers((*math.layers, Layer(ORIGIN, undotted(content, ORIGIN))), validated=True)


def declare_new_dimensions(math: Math, values: Any, labels: arrays.Labels) -> Math:
    """Return `math` with any dimensions of a user's values that are not among `labels`."""
    new_dims = [dim for dim in getattr(values, "dims", ()) if dim not in labels]
    if not new_dims:
        return math
    return add_layer(math, {"dimensions": {dim: {"dtype": arrays.name_dtype(values[dim].dtype)} for dim in new_dims}})


def require_dims_within(name: str, table: Table, dims: tuple[str, ...]) -> None:
    """Raise a `BackendError` if the values for the component `name` have a dimension that is not one of its `dims`."""
    for dim in table.dims:
        if dim not in dims:
            raise BackendError(f"`{name}` is over [{', '.join(dims)}], not `{dim}`.")
