"""Limits on memory and cores, read from made-up `proc` and `sys` folders on a machine of 64 cores and 256 GiB."""

import os

import pytest

from calliope_like import machine

GIB = 2**30
V2_MOUNT = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1_MOUNTS = (
    "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
    "35 32 0:32 {top} /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
    "36 32 0:33 {top} /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n"
    "37 32 0:34 {top} /sys/fs/cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
)


@pytest.fixture
def limits(tmp_path, monkeypatch):
    """Return a function from files and variables to the GiB and the cores that are found."""
    monkeypatch.setattr(machine, "SYSTEM_ROOT", tmp_path)
    monkeypatch.setattr(machine, "_list_system_memory_limits", lambda: [256 * GIB, -1])
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)), raising=False)
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)

    def find(groups=None, own="", mounts="", **variables):
        files = {f"sys/fs/cgroup/{name}": text for name, text in (groups or {}).items()}
        for name, text in (files | {"proc/self/cgroup": own, "proc/self/mountinfo": mounts}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")
        for name, value in variables.items():
            monkeypatch.setenv(f"SLURM_{name}", str(value))
        return machine.machine_memory.__wrapped__() / GIB, machine.count_cores()

    return find


def test_without_limits_the_whole_machine_counts(limits):
    assert limits() == (256, 64)
    assert limits({"memory.max": "max", "cpu.max": "max 100000"}, "0::/", V2_MOUNT) == (256, 64)
    assert limits({"memory.max": "", "cpu.max": "1 0"}, "no colons", "too - short") == (256, 64)


@pytest.mark.parametrize("mounts", [V2_MOUNT, ""])
@pytest.mark.parametrize(("quota", "cores"), [(50_000, 1), (200_000, 2), (250_000, 3), (10**8, 64)])
def test_a_container_with_cgroup_v2(limits, mounts, quota, cores):
    assert limits({"memory.max": 2 * GIB, "cpu.max": f"{quota} 100000"}, "0::/", mounts) == (2, cores)


def test_the_least_limit_on_the_way_up_counts_and_no_neighbours(limits):
    groups = {
        "jobs/memory.max": 64 * GIB,
        "jobs/cpu.max": "400000 100000",
        "jobs/job_7/memory.max": 8 * GIB,
        "jobs/job_7/step/memory.max": "max",
        "jobs/job_7/step/cpu.max": "800000 100000",
        "jobs/job_8/memory.max": GIB,
    }
    assert limits(groups, "0::/jobs/job_7/step", V2_MOUNT) == (8, 4)


def test_nested_groups_of_cgroup_v1(limits):
    groups = {
        "memory/memory.limit_in_bytes": 9223372036854771712,
        "memory/slurm/job_7/memory.limit_in_bytes": 4 * GIB,
        "memory/slurm/job_7/step/memory.limit_in_bytes": 9223372036854771712,
        "cpu,cpuacct/cpu.cfs_quota_us": -1,
        "cpu,cpuacct/cpu.cfs_period_us": 100_000,
        "cpu,cpuacct/batch/cpu.cfs_quota_us": 150_000,
        "cpu,cpuacct/batch/cpu.cfs_period_us": 50_000,
    }
    own = "5:cpuset:/elsewhere\n4:memory:/slurm/job_7/step\n3:cpu,cpuacct:/batch\n0::/"
    assert limits(groups, own, V1_MOUNTS.format(top="/")) == (4, 3)


def test_a_container_with_cgroup_v1_sees_its_own_group_as_the_top(limits):
    own, mounts = "4:memory:/docker/my box/service", V1_MOUNTS.format(top=r"/docker/my\040box")
    assert limits({"memory/memory.limit_in_bytes": 6 * GIB}, own, mounts) == (6, 64)
    assert limits({"memory/service/memory.limit_in_bytes": 5 * GIB}, own, mounts) == (5, 64)
    assert limits({"memory/memory.stat": f"rss 7\nhierarchical_memory_limit {3 * GIB}"}, own, mounts) == (3, 64)


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"MEM_PER_NODE": 4096, "CPUS_ON_NODE": 8}, (4, 8)),
        ({"MEM_PER_CPU": 2048, "CPUS_ON_NODE": 8, "CPUS_PER_TASK": 2}, (2 * 8, 2)),
        ({"MEM_PER_CPU": 2048, "CPUS_PER_TASK": 3}, (2 * 3, 3)),
        ({"MEM_PER_NODE": 0, "CPUS_ON_NODE": 128}, (256, 64)),  # --mem=0 asks for the whole node
        ({"MEM_PER_NODE": "plenty", "CPUS_PER_TASK": ""}, (256, 64)),
    ],
)
def test_the_variables_of_a_slurm_job(limits, variables, expected):
    assert limits(**variables) == expected


def test_the_affinity_counts_where_it_is_the_least(limits, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {3, 7})
    assert limits({"cpu.max": "400000 100000"}, "0::/", V2_MOUNT, CPUS_PER_TASK=8) == (256, 2)


@pytest.mark.parametrize(("megabytes", "cores", "workers"), [(64_000, 6, 6), (2048, 16, 4), (300, 16, 1)])
def test_a_sweep_has_a_worker_for_each_core_that_its_memory_can_serve(limits, monkeypatch, megabytes, cores, workers):
    from calliope_like.sweeps import cluster

    monkeypatch.setattr(cluster, "machine_memory", machine.machine_memory.__wrapped__)
    limits(MEM_PER_NODE=megabytes, CPUS_PER_TASK=cores)
    assert cluster.count_default_workers() == workers
