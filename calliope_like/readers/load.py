"""The way in: from a path and the caller's options to a `Source`."""

from pathlib import Path
from typing import Any

from calliope_like.errors import ModelError
from calliope_like.language.layering import merge_layers
from calliope_like.readers.draft import Draft
from calliope_like.readers.formats import FORMATS
from calliope_like.readers.math_files import shipped_layer, user_layer
from calliope_like.readers.source import Source


def read_source(
    path: Path,
    format: str | None = None,
    scenario: str | None = None,
    override_dict: dict[str, Any] | None = None,
    extra_math: Any = None,
    otoole_config: Path | None = None,
    math_dict: dict[str, Any] | None = None,
    data_table_dfs: dict[str, Any] | None = None,
    **init: Any,
) -> Source:
    format = format or next(filter(None, (item.reader.detect(path) for item in FORMATS.values())), None)
    if format not in FORMATS:
        raise ModelError(f"{path}: cannot tell its format.")
    extras = extra_math if isinstance(extra_math, list | tuple) else [extra_math] if extra_math else []
    math = merge_layers([*map(shipped_layer, FORMATS[format].layers), *map(user_layer, extras)])
    draft = Draft(math)
    FORMATS[format].reader.fill(draft, path, format, **({"otoole_config": otoole_config} if otoole_config else {}))
    return Source(format, draft.finish(), math, {"init": {}, "build": {}, "solve": {}})
