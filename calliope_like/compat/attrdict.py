"""`AttrDict`, in which Calliope's users put overrides and math together."""

from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from calliope_like.errors import ModelError
from calliope_like.files.text import read_text
from calliope_like.files.writing import PathLike, written_whole
from calliope_like.files.yaml import dump_yaml, load_yaml, parse_yaml, plain, undotted

__all__ = ["AttrDict"]

_REQUIRED: Any = object()
_REPLACE = "_REPLACE_"


def _to_attrdicts(value: Any) -> Any:
    if isinstance(value, Mapping):
        return AttrDict(value)
    return [_to_attrdicts(item) for item in value] if isinstance(value, list) else value


def _to_dicts(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _to_dicts(item) for key, item in value.items()}
    return [_to_dicts(item) for item in value] if isinstance(value, list) else value


def _read_yaml(text: str, file: Path, resolve_imports: bool | str) -> "AttrDict":
    """Return the content of YAML text. Messages name it `file`, and its imports are looked for beside that."""
    content = undotted(parse_yaml(text, str(file)), str(file))
    if not isinstance(content, dict | None):
        raise ModelError(f"{file}: expected a mapping of names to values, but it holds {str(content)[:40]!r}.")
    if resolve_imports is True:
        return AttrDict(plain(load_yaml(file, content=content or {})))
    result = AttrDict(plain(content))
    if resolve_imports and result.get_key(f"{resolve_imports}.import", None) is not None:
        imported = plain(load_yaml(file, content=undotted(result.get_key(resolve_imports), str(file))))
        result.set_key(resolve_imports, None)
        result.set_key(resolve_imports, imported)
    return result


class AttrDict(dict[str, Any]):
    """Nested dictionaries with attribute access. `AttrDict({"a.b": 1}).a.b` is 1.

    Parameters
    ----------
    source_dict : mapping, optional
        The content. Keys may be dotted.

    Raises
    ------
    ValueError
        If `source_dict` is not a mapping.
    """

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

    @classmethod
    def from_yaml(cls, filename: PathLike, resolve_imports: bool | str = True) -> "AttrDict":
        """Read a YAML file, as in Calliope up to 0.7.0.dev4.

        Parameters
        ----------
        filename : str or Path
            The file. Those that it imports are named from its folder.
        resolve_imports : bool or str
            Whether to read the files that `import` lists. With a dotted key, only the `import` under that key is read.

        Returns
        -------
        AttrDict
            The content, with its dotted keys nested.

        Raises
        ------
        ModelError
            If a file is missing, if the YAML is not a valid mapping, or if two files set the same key.
        """
        file = Path(filename).expanduser()
        return _read_yaml(read_text(file), file, resolve_imports)

    @classmethod
    def from_yaml_string(cls, string: str, resolve_imports: bool | str = True) -> "AttrDict":
        """Read YAML text, as in Calliope up to 0.7.0.dev4.

        Parameters
        ----------
        string : str
            The text. The files that it imports are named from the working folder.
        resolve_imports : bool or str
            Whether to read the files that `import` lists. With a dotted key, only the `import` under that key is read.

        Returns
        -------
        AttrDict
            The content, with its dotted keys nested.

        Raises
        ------
        ModelError
            If a file is missing, if the YAML is not a valid mapping, or if two files set the same key.
        """
        return _read_yaml(string, Path("the YAML text"), resolve_imports)

    def to_yaml(self, path: PathLike | None = None) -> str | None:
        """Write the content as YAML, as in Calliope up to 0.7.0.dev4.

        Parameters
        ----------
        path : str or Path, optional
            A file to save the text in.

        Returns
        -------
        str or None
            The text, or None if it was saved at `path`.

        Raises
        ------
        ModelError
            If the file cannot be written.
        """
        text = dump_yaml(self)
        if path is None:
            return text
        with written_whole(path) as temporary:
            temporary.write_text(text, encoding="utf-8")
        return None

    def copy(self) -> "AttrDict":
        """Copy the dictionaries at every level.

        Returns
        -------
        AttrDict
            A copy that shares nothing with this one.
        """
        return deepcopy(self)

    def set_key(self, key: Any, value: Any) -> None:
        """Set a dotted key.

        Parameters
        ----------
        key : str
            The key, such as `techs.wind.lifetime`.
        value : object
            Its value. A dictionary is merged into one that is there.

        Raises
        ------
        KeyError
            If a part of the key already holds a value, not a dictionary.
        """
        if isinstance(key, str) and "." in key:
            first, rest = key.split(".", 1)
            inner_keys = {rest: value}
        else:
            first = key if isinstance(key, str) else str(key)  # text stays the same object, which may know its place
            if not (isinstance(self.get(first), dict) and isinstance(value, Mapping)):
                self[first] = _to_attrdicts(value)
                return
            inner_keys = dict(value)
        held = self.get(first)
        if not isinstance(held, dict | None):
            raise KeyError(f"`{key}` cannot be set, as `{first}` holds a value.")
        inner = held if isinstance(held, AttrDict) else AttrDict(held)
        self[first] = inner
        for name, item in inner_keys.items():
            inner.set_key(name, item)

    def get_key(self, key: str, default: Any = _REQUIRED) -> Any:
        """Look up a dotted key.

        Parameters
        ----------
        key : str
            The key, such as `techs.wind.lifetime`.
        default : object, optional
            What to return if the key is not there.

        Returns
        -------
        object
            The value.

        Raises
        ------
        KeyError
            If the key is not there and there is no `default`.
        """
        value: Any = self
        for part in key.split("."):
            if not isinstance(value, dict) or part not in value:
                if default is _REQUIRED:
                    raise KeyError(key)
                return default
            value = value[part]
        return value

    def del_key(self, key: str) -> None:
        """Delete a dotted key, and any dictionary that this leaves empty.

        Parameters
        ----------
        key : str
            The key, such as `techs.wind.lifetime`.

        Raises
        ------
        KeyError
            If the key is not there.
        """
        parent, _, last = key.rpartition(".")
        holder = self.get_key(parent) if parent else self
        del holder[last]
        if parent and not holder:
            self.del_key(parent)

    def keys_nested(self, subkeys_as: str = "list") -> list[Any]:
        """List the keys at every level.

        Parameters
        ----------
        subkeys_as : {"list", "dict"}
            Whether to give dotted keys, or `{key: [subkeys]}` for each level.

        Returns
        -------
        list
            An entry for each value, or for each top-level key.
        """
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
        """Convert to plain dictionaries.

        Parameters
        ----------
        flat : bool
            Give one dictionary with dotted keys, in place of nested ones.

        Returns
        -------
        dict
            The content.
        """
        return {key: _to_dicts(self.get_key(key)) for key in (self.keys_nested() if flat else self)}

    def union(self, other: Mapping[str, Any], allow_override: bool = False, allow_replacement: bool = False) -> None:
        """Merge another mapping into this one.

        Parameters
        ----------
        other : mapping
            What to merge in. Keys may be dotted.
        allow_override : bool
            Let a key of `other` change a value.
        allow_replacement : bool
            Let `a._REPLACE_` put its value in the place of all that is under `a`.

        Raises
        ------
        KeyError
            If both set a key and `allow_override` is off. Nothing is merged then.
        """
        other = AttrDict(other)
        taken = set(self.keys_nested())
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
