"""`AttrDict`, in which Calliope's users put overrides and math together."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

__all__ = ["AttrDict"]

_REQUIRED: Any = object()
_REPLACE = "_REPLACE_"


def _wrapped(value: Any) -> Any:
    if isinstance(value, Mapping):
        return AttrDict(value)
    return [_wrapped(item) for item in value] if isinstance(value, list) else value


def _unwrapped(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _unwrapped(item) for key, item in value.items()}
    return [_unwrapped(item) for item in value] if isinstance(value, list) else value


class AttrDict(dict[str, Any]):
    """Nested dictionaries with attribute access. `AttrDict({"a.b": 1}).a.b` is 1."""

    def __init__(self, source_dict: Mapping[Any, Any] | None = None) -> None:
        if not isinstance(source_dict, Mapping | None):
            raise ValueError(f"An AttrDict is made from a dictionary, not a {type(source_dict).__name__}.")
        for key, value in (source_dict or {}).items():
            self.set_key(key, value)

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __delattr__(self, name: str) -> None:
        del self[name]

    def copy(self) -> "AttrDict":
        """Return a copy that shares nothing with this one."""
        return deepcopy(self)

    def set_key(self, key: Any, value: Any) -> None:
        """Set a dotted key. A dictionary is merged into one that is there."""
        first, dot, rest = key.partition(".") if isinstance(key, str) else (str(key), "", "")
        first, held = first if dot or not isinstance(key, str) else key, self.get(first)  # a key may know its place
        if not dot and not (isinstance(held, dict) and isinstance(value, Mapping)):
            self[first] = _wrapped(value)
            return
        if not isinstance(held, dict | None):
            raise KeyError(f"`{key}` cannot be set, as `{first}` holds a value.")
        self[first] = inner = held if isinstance(held, AttrDict) else AttrDict(held)
        for name, item in ({rest: value} if dot else value).items():
            inner.set_key(name, item)

    def get_key(self, key: str, default: Any = _REQUIRED) -> Any:
        """Return the value of a dotted key, or `default` if one is given and the key is not there."""
        value: Any = self
        for part in key.split("."):
            if not isinstance(value, dict) or part not in value:
                if default is _REQUIRED:
                    raise KeyError(key)
                return default
            value = value[part]
        return value

    def del_key(self, key: str) -> None:
        """Delete a dotted key, and any dictionary that this leaves empty."""
        parent, _, last = key.rpartition(".")
        holder = self.get_key(parent) if parent else self
        del holder[last]
        if parent and not holder:
            self.del_key(parent)

    def keys_nested(self, subkeys_as: str = "list") -> list[Any]:
        """Return the dotted key of every value or, with `subkeys_as="dict"`, `{key: [subkeys]}` for each level."""
        keys: list[Any] = []
        for key, value in self.items():
            if not (isinstance(value, dict) and value):
                keys.append(key)
            elif subkeys_as == "dict":
                keys.append({key: AttrDict(value).keys_nested("dict")})
            else:
                keys += [f"{key}.{inner}" for inner in AttrDict(value).keys_nested()]
        return keys

    def as_dict(self, flat: bool = False) -> dict[str, Any]:
        """Return plain dictionaries: nested, or one with dotted keys."""
        return {key: _unwrapped(self.get_key(key)) for key in (self.keys_nested() if flat else self)}

    def union(self, other: Mapping[str, Any], allow_override: bool = False, allow_replacement: bool = False) -> None:
        """Merge `other` into this one.

        Parameters
        ----------
        allow_override : bool
            Let a key of `other` change a value. Otherwise that is a KeyError, and nothing is merged.
        allow_replacement : bool
            Let `a._REPLACE_` put its value in the place of all that is under `a`.
        """
        other, taken = AttrDict(other), set(self.keys_nested())
        values = other.as_dict(flat=True)
        if not allow_override and (twice := [key for key in values if key in taken]):
            raise KeyError(f"Key defined twice: {twice[0]}")
        for key, value in values.items():
            replaced, marker, _ = key.partition(f".{_REPLACE}")
            if marker and allow_replacement:
                self.set_key(replaced, None)
                self.set_key(replaced, other.get_key(replaced + marker))
            elif value is not None or not isinstance(self.get_key(key, None), dict):
                self.set_key(key, value)
