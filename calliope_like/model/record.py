"""A read-only view of nested dictionaries with attribute access, as `Model.config` and its like are."""

from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

from calliope_like.errors import nearest
from calliope_like.files.yaml import dump_yaml, plain, undotted


class _RecordList(list[Any]):
    """A list of records, such as the equations of a component."""

    @property
    def root(self) -> list[Any]:
        """The records as a plain list, which Calliope's lists of equations keep under this name."""
        return list(self)


def _wrap_dictionaries(value: Any) -> Any:
    """Return `value` with each dictionary, also within lists, as a `Record`."""
    if isinstance(value, dict):
        return Record(value)
    if isinstance(value, list):
        items = [_wrap_dictionaries(item) for item in value]
        return _RecordList(items) if any(isinstance(item, Record) for item in items) else items
    return value


def _merge_trees(lower: Any, upper: Any) -> Any:
    """Return `upper` laid over `lower`. Dictionaries are merged key by key, and anything else is replaced."""
    if not (isinstance(lower, dict) and isinstance(upper, dict)):
        return upper
    return lower | {key: _merge_trees(lower.get(key), value) for key, value in upper.items()}


class Record(Mapping[str, Any]):
    """Read-only settings, such as `Model.config`. It prints as YAML.

    `record.a.b`, `record["a"]["b"]` and `record["a.b"]` are the same.

    Parameters
    ----------
    tree : dict
        The nested dictionaries to show. They are not copied.
    """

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
        return _wrap_dictionaries(self._tree[key])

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

    @property
    def root(self) -> Any:
        """The entries as a dictionary, as in Calliope: `math.build.constraints.root` has each constraint by name.

        If an entry is itself called `root`, this is that entry.
        """
        if "root" in self._tree:
            return self["root"]
        return {str(key): self[key] for key in self._tree}

    def model_dump(self, **_: Any) -> dict[str, Any]:
        """Return a copy made of plain dictionaries and lists.

        Parameters
        ----------
        **_
            Options that scripts written for Calliope pass, such as `exclude_unset`. They have no effect.

        Returns
        -------
        dict
            The settings. Changing them leaves the record as it is.
        """
        return dict(plain(self._tree))

    def update(self, changes: Mapping[str, Any]) -> "Record":
        """Return a copy with some settings changed. The record itself stays as it is.

        Parameters
        ----------
        changes : mapping
            The new settings, nested or with dotted keys such as `"solve.solver"`.

        Returns
        -------
        Record
            The settings with `changes` laid over them.

        Raises
        ------
        ModelError
            If `changes` is nested too deeply.
        """
        return Record(_merge_trees(self._tree, undotted(changes, "update")))
