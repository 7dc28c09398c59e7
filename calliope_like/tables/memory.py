"""Refuses an allocation that the machine cannot hold, before it is made."""

from calliope_like.machine import machine_memory as machine_memory


class TooLargeError(MemoryError):
    """More index rows than fit in memory. The compiler adds the component's name."""


def require_room(count: int, bytes_each: int, dims: tuple[str, ...]) -> None:
    """Raise `TooLargeError` unless `count` entries over `dims` fit in memory and can be counted in 32 bits."""
    if count * bytes_each > machine_memory() or count >= 2**31:
        raise TooLargeError(
            f"{count:,} entries over [{', '.join(dim for dim in dims if not dim.startswith('#'))}] would need "
            f"about {count * bytes_each / 2**30:,.1f} GB; this process may use {machine_memory() / 2**30:,.1f} GB, "
            f"and one component holds at most {2**31 - 1:,} entries"
        )
