"""A read-only view of nested dictionaries with attribute access, as `Model.config` and its like are."""

from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

from calliope_like.errors import nearest
from calliope_like.files.yaml import dump_yaml, plain, undotted


def _viewed(value: Any) -> Any:
    if isinstance(value, dict):
        return Record(value)
    return [_viewed(item) for item in value] if isinstance(value, list) else value


def _overlaid(lower: Any, upper: Any) -> Any:
    if not (isinstance(lower, dict) and isinstance(upper, dict)):
        return upper
    return lower | {key: _overlaid(lower.get(key), value) for key, value in upper.items()}


class Record(Mapping[str, Any]):
    """Read-only settings. `record.a.b`, `record["a"]["b"]` and `record["a.b"]` are the same."""

    __slots__ = ("_tree",)
    _tree: dict[str, Any]

    def __init__(self, tree: dict[str, Any]) -> None:
        object.__setattr__(self, "_tree", tree)

    def __reduce__(self) -> tuple[Any, ...]:
        return Record, (self.model_dump(),)

    def __getitem__(self, key: str) -> Any:
        if key not in self._tree:
            first, dot, rest = str(key).partition(".")
            if dot and isinstance(self._tree.get(first), dict):
                return self[first][rest]
        return _viewed(self._tree[key])

    def __iter__(self) -> Iterator[str]:
        return map(str, self._tree)

    def __len__(self) -> int:
        return len(self._tree)

    def __getattr__(self, name: str) -> Any:
        if name not in self._tree:
            raise AttributeError(f"there is no `{name}` here.{nearest(name, self._tree)}")
        return self[name]

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError(f"`{name}` is read-only. Give it as a keyword or an override to read, build or solve.")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]

    def __repr__(self) -> str:
        return dump_yaml(self._tree).rstrip()

    def model_dump(self, **_: Any) -> dict[str, Any]:
        """Return a copy made of plain dictionaries and lists."""
        return dict(plain(self._tree))

    def update(self, changes: Mapping[str, Any]) -> "Record":
        """Return a copy with `changes`, whose keys may be dotted, laid over it."""
        return Record(_overlaid(self._tree, undotted(changes, "update")))
