"""What a user may set about a decomposition."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Settings:
    """How to decompose. The first of `dimensions` is cut into stretches, and any other into single labels."""

    dimensions: Sequence[str]
    gap: float = 1e-3
    time_limit: float | None = None
    block_length: int | None = None
    workers: int | None = None
    scheduler: Any = None  # the address of a Dask scheduler, or a client
