"""`Model.results` while there are none: an empty dataset that says why a result is not in it."""

from typing import Any

import xarray as xr

ADVICE = (
    "the model has no results, and so no `{}`. Call `build()` and `solve()` first. "
    "If you have, `runtime.termination_condition` says how the solve ended."
)


class Dataset(xr.Dataset):  # type: ignore[no-untyped-call]
    """An `xarray.Dataset` in all but the wording of its errors. It has the same name, so that it prints the same."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        try:
            return super().__getattr__(name)
        except AttributeError:
            if name.startswith("_") or self.data_vars:
                raise
            raise AttributeError(ADVICE.format(name)) from None

    def __getitem__(self, key: Any) -> Any:
        try:
            return super().__getitem__(key)
        except KeyError:
            if self.data_vars:
                raise
            raise KeyError(ADVICE.format(key)) from None
