"""Refuses an allocation that the machine cannot hold, before it is made."""

import os
import sys
from functools import cache
from pathlib import Path

# A stated limit for systems that do not tell their size.
ASSUMED_MEMORY = 2**40


class TooLargeError(MemoryError):
    """More index rows than fit in memory. The compiler adds the component's name."""


@cache
def machine_memory() -> int:
    """Return the bytes this process may use: physical memory, or a lower limit set on it or its container."""
    if sys.platform == "win32":
        import ctypes

        kilobytes = ctypes.c_ulonglong()
        known = ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return kilobytes.value * 1024 if known else ASSUMED_MEMORY
    import resource

    limits = [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), resource.getrlimit(resource.RLIMIT_AS)[0]]
    container = Path("/sys/fs/cgroup/memory.max")
    if os.access(container, os.R_OK) and (text := container.read_text().strip()).isdigit():
        limits.append(int(text))
    return min((limit for limit in limits if limit > 0), default=ASSUMED_MEMORY)


def require_room(count: int, bytes_each: int, dims: tuple[str, ...]) -> None:
    """Raise `TooLargeError` unless `count` entries over `dims` fit in memory and can be counted in 32 bits."""
    if count * bytes_each > machine_memory() or count >= 2**31:
        raise TooLargeError(
            f"{count:,} entries over [{', '.join(dim for dim in dims if not dim.startswith('#'))}] would need "
            f"about {count * bytes_each / 2**30:,.1f} GB; this machine has {machine_memory() / 2**30:,.1f} GB, "
            f"and one component holds at most {2**31 - 1:,} entries"
        )
