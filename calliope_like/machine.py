"""How much memory and how many cores this process may use, which can be far less than the machine has.

The least of all limits counts: those on the process, on its control groups (containers, systemd) and on its SLURM job.
"""

import math
import os
import re
import sys
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path, PurePosixPath
from typing import NamedTuple

# A stated limit for systems that do not tell their size.
ASSUMED_MEMORY = 2**40
# The folder that holds `proc` and `sys`.
SYSTEM_ROOT = Path("/")


class _Mount(NamedTuple):
    """A place where control groups show as folders: the group `top` is the folder `point`."""

    top: PurePosixPath
    point: str


def _read(path: Path) -> str:
    """Return the text of a file, or nothing if it cannot be read, as on a system without control groups."""
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""


def _parse_limit(text: str) -> int | None:
    """Return a whole number above 0, or None for all the ways to say that there is no limit: `max`, -1, 0, nothing."""
    text = text.strip()
    if text.isdecimal() and int(text) > 0:
        return int(text)
    return None


def _unescape(path: str) -> str:
    """Return a path from `mountinfo`, where a space or a backslash is written as its octal code."""
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), path)


def _list_mounts(controller: str | None) -> list[_Mount]:
    """Return the mounts of a controller of cgroup v1 or, for None, those of cgroup v2."""
    mounts = []
    for line in _read(SYSTEM_ROOT / "proc/self/mountinfo").splitlines():
        before, _, after = line.partition(" - ")
        place, system = before.split(" "), after.split(" ")
        if len(place) < 5 or len(system) < 3:
            continue
        if controller is None:
            is_wanted = system[0] == "cgroup2"
        else:
            is_wanted = system[0] == "cgroup" and controller in system[2].split(",")
        if is_wanted:
            mounts.append(_Mount(PurePosixPath(_unescape(place[3])), _unescape(place[4])))
    return mounts or [_Mount(PurePosixPath("/"), f"/sys/fs/cgroup/{controller or ''}")]


def _find_own_group(controller: str | None) -> PurePosixPath:
    """Return this process's group for a controller of cgroup v1 or, for None, its group in cgroup v2."""
    for line in _read(SYSTEM_ROOT / "proc/self/cgroup").splitlines():
        fields = line.split(":", 2)
        if len(fields) == 3 and (controller or "") in fields[1].split(","):
            return PurePosixPath(fields[2])
    return PurePosixPath("/")


def _list_group_folders(controller: str | None) -> Iterator[Path]:
    """Yield the folders of this process's group and of every group above it. See `_list_mounts` for `controller`."""
    group = _find_own_group(controller)
    for mount in _list_mounts(controller):
        folder = SYSTEM_ROOT / mount.point.lstrip("/")
        yield folder
        if group.is_relative_to(mount.top) and ".." not in group.parts:
            for name in group.relative_to(mount.top).parts:
                folder = folder / name
                yield folder


def _list_group_memory_limits() -> Iterator[int | None]:
    """Yield the bytes that each control group allows."""
    for folder in _list_group_folders(None):
        yield _parse_limit(_read(folder / "memory.max"))
    for folder in _list_group_folders("memory"):
        yield _parse_limit(_read(folder / "memory.limit_in_bytes"))
        # This one also knows the groups above a container, whose folders cannot be seen from inside it.
        if inherited := re.search(r"^hierarchical_memory_limit (\d+)", _read(folder / "memory.stat"), re.MULTILINE):
            yield _parse_limit(inherited[1])


def _convert_quota_to_cores(quota: str, period: str) -> int | None:
    """Return the cores that it takes to use `quota` microseconds of processor time in each `period`."""
    allowed, length = _parse_limit(quota), _parse_limit(period)
    if allowed is None or length is None:
        return None
    return math.ceil(allowed / length)


def _list_group_core_limits() -> Iterator[int | None]:
    """Yield the cores that the quota of each control group allows. A set of cores shows in the affinity instead."""
    for folder in _list_group_folders(None):
        quota, _, period = _read(folder / "cpu.max").partition(" ")
        yield _convert_quota_to_cores(quota, period)
    for folder in _list_group_folders("cpu"):
        yield _convert_quota_to_cores(_read(folder / "cpu.cfs_quota_us"), _read(folder / "cpu.cfs_period_us"))


def _read_slurm_cores(environment: Mapping[str, str]) -> int | None:
    """Return the cores of a SLURM task, or else those that its job has on this node."""
    per_task = _parse_limit(environment.get("SLURM_CPUS_PER_TASK", ""))
    return per_task or _parse_limit(environment.get("SLURM_CPUS_ON_NODE", ""))


def _read_slurm_memory(environment: Mapping[str, str]) -> int | None:
    """Return the bytes that a SLURM job has on this node. Not every cluster enforces them with a control group."""
    if megabytes := _parse_limit(environment.get("SLURM_MEM_PER_NODE", "")):
        return megabytes * 2**20
    megabytes_per_core = _parse_limit(environment.get("SLURM_MEM_PER_CPU", ""))
    cores = _parse_limit(environment.get("SLURM_CPUS_ON_NODE", "")) or _read_slurm_cores(environment)
    if megabytes_per_core and cores:
        return megabytes_per_core * cores * 2**20
    return None


def _list_system_memory_limits() -> list[int]:
    """Return the bytes of physical memory, and any limit on this process's address space."""
    if sys.platform == "win32":
        import ctypes

        kilobytes = ctypes.c_ulonglong()
        known = ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return [kilobytes.value * 1024] if known else []
    import resource

    return [os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"), resource.getrlimit(resource.RLIMIT_AS)[0]]


def _count_system_cores() -> int:
    """Return the cores that this process may run on or, where the system does not tell, all of the machine's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    count_for_process = getattr(os, "process_cpu_count", os.cpu_count)  # from Python 3.13
    return count_for_process() or 1


@cache
def machine_memory() -> int:
    """Return the bytes that this process may use."""
    limits = [*_list_system_memory_limits(), *_list_group_memory_limits(), _read_slurm_memory(os.environ)]
    return min((limit for limit in limits if limit is not None and limit > 0), default=ASSUMED_MEMORY)


def count_cores() -> int:
    """Return the number of processor cores that this process may use."""
    limits = [_count_system_cores(), *_list_group_core_limits(), _read_slurm_cores(os.environ)]
    return min(limit for limit in limits if limit is not None)
