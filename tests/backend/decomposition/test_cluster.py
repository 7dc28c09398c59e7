"""Blocks on a Dask cluster of this machine's own, with real worker processes."""

import os

import psutil
import pytest
from distributed import Client, LocalCluster
from screening import OPTIMUM, built, once, watching
from seasons import exact_optimum, seasons

import calliope_like as cl
from calliope_like.backend.decomposition import cluster

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def client():
    environment = dict(os.environ)
    local = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    with local, Client(local, set_as_default=False) as client:
        yield client
    os.environ.clear()
    os.environ.update(environment)


@pytest.fixture
def sent(monkeypatch):
    """The numbers of the blocks that are sent to a worker, each time that one is."""
    numbers, submit = [], cluster.ClusterWorkers._submit

    def record(workers, number, *more):
        if number not in workers._homes:
            numbers.append(number)
        submit(workers, number, *more)

    monkeypatch.setattr(cluster.ClusterWorkers, "_submit", record)
    return numbers


def count_loaded(client):
    return sorted(client.run(lambda: sum(map(len, cluster._LOADED.values()))).values())


def test_blocks_stay_on_their_workers_and_give_the_answer_of_one_machine(client, sent, monkeypatch):
    model, loaded = seasons(3), []
    model.solve(decompose={"block_length": 8, "gap": 0.01})
    alone = model.objective_value
    with watching(monkeypatch, once(lambda progress: progress.count == 2, lambda: loaded.extend(count_loaded(client)))):
        model.solve(force=True, scheduler=client.scheduler.address)
    assert model.objective_value == pytest.approx(alone, rel=1e-9)
    assert (sent, loaded, count_loaded(client)) == ([0, 1, 2, 3, 4, 5], [3, 3], [0, 0])
    assert model.runtime.solver.workers == 2


def test_the_workers_can_be_limited(client, tmp_path):
    model = built(tmp_path)
    model.solve(scheduler=client, decompose={"workers": 1})
    assert model.runtime.solver.workers == 1
    assert model.objective_value == pytest.approx(OPTIMUM, rel=1e-3)
    assert client.status == "running"


def test_a_worker_of_another_version_is_refused(client, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "__version__", "0.0")
    with pytest.raises(cl.ModelError, match=r"A worker could not solve its block: it has calliope-like .* has 0\.0"):
        built(tmp_path).solve(scheduler=client)


def test_the_blocks_of_a_killed_worker_are_loaded_elsewhere(client, sent, monkeypatch):
    victim = psutil.Process(next(iter(client.run(os.getpid).values())))
    submit = cluster.ClusterWorkers._submit
    calls = []

    def kill_in_the_third_round(workers, *more):
        submit(workers, *more)
        calls.append(more)
        if len(calls) == 2 * 6 + 2:
            victim.kill()

    monkeypatch.setattr(cluster.ClusterWorkers, "_submit", kill_in_the_third_round)
    model = seasons(4)
    model.solve(scheduler=client, decompose={"block_length": 8})
    assert not victim.is_running()
    assert len(sent) >= 6 + 3
    assert model.runtime.termination_condition == "optimal"
    assert model.runtime.solver.lower_bound <= exact_optimum(model._built.problem)[1] <= model.objective_value


def test_the_best_point_outlives_the_connection(client, monkeypatch):
    own = Client(client.scheduler.address, set_as_default=False)
    model = seasons(3)
    with (
        watching(monkeypatch, once(lambda progress: progress.best, own.close)),
        pytest.warns(cl.ModelWarning, match="connection to the scheduler is lost. The results satisfy every"),
    ):
        model.solve(scheduler=own)
    assert (model.runtime.termination_condition, model.is_solved) == ("suboptimal", True)


def test_a_scheduler_that_is_no_address_is_named(tmp_path):
    with pytest.raises(cl.ModelError, match="The scheduler `nonsense://` cannot be reached"):
        built(tmp_path).solve(scheduler="nonsense://")
    with pytest.raises(cl.ModelError, match="cannot go with `decompose=False`"):
        built(tmp_path).solve(scheduler="nonsense://", decompose=False)
