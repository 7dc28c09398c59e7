import os
import pickle
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import handmade
import psutil
import pytest
from click.testing import CliRunner

import calliope_like as cl
from calliope_like.cli import main
from calliope_like.sweeps import cluster, progress, reading

LIMIT = "data_definitions.limit.data"
EXAMPLES = Path(__file__).parents[2] / "example_models"


def cost(limit):
    """Needs of 10 and 20 are met by coal at 2, up to its limit, and by gas at 3. The objective has a constant of 7."""
    return sum(2 * min(need, limit) + 3 * max(need - limit, 0) for need in (10, 20)) + 7


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture
def sent(monkeypatch):
    """The names of the runs that go to the cluster."""
    names, send = [], cluster.Cluster.send
    monkeypatch.setattr(cluster.Cluster, "send", lambda self, name, data: names.append(name) or send(self, name, data))
    return names


class Call:
    """Calls a function in the process that unpickles it."""

    def __init__(self, function, *arguments):
        self.call = function, arguments

    def __reduce__(self):
        return self.call


def sabotage(monkeypatch, calls):
    read = reading.Reader.source

    def source(self, run, subfolder):
        found = read(self, run, subfolder)
        return replace(found, runtime=found.runtime | {"call": calls[run.name]}) if run.name in calls else found

    monkeypatch.setattr(reading.Reader, "source", source)


@pytest.mark.slow
def test_objectives_match_one_by_one_despite_a_killed_worker_and_an_interruption(model, client, sent, monkeypatch):
    limits = range(1, 13)
    options = {"vary": {LIMIT: limits}, "scheduler": client.scheduler.address}
    advance, killed = progress.Progress.advance, []

    def meddle(self, *arguments, **keywords):
        advance(self, *arguments, **keywords)
        if self.done == 3:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(progress.Progress, "advance", meddle)
        cl.sweep(model, **options)
    finished = {file.stem for file in Path("sweep").glob("*.nc")}
    assert len(finished) == 3 and len(sent) <= 3 + 4  # no more than two runs a worker were under way
    assert sorted(cl.open_sweep("sweep").status.values) == ["optimal"] * 3 + ["pending"] * 9

    def kill_once(self, name, payload, send=cluster.Cluster.send):
        if killed:
            return send(self, name, payload)
        # This try of the run cannot end, so its worker is sure to be killed in the middle of it.
        send(self, name, pickle.dumps(Call(time.sleep, 600)))
        (key,) = (future.key for future in self.under_way)
        address = wait_for(lambda: next((at for at, keys in client.processing().items() if key in keys), None))
        killed.append(name)
        psutil.Process(client.run(os.getpid, workers=[address])[address]).kill()

    sent.clear()
    monkeypatch.setattr(cluster.Cluster, "send", kill_once)
    summary = cl.sweep(model, **options)

    assert set(sent) == set(summary.index) - finished and sent.count(killed[0]) == 2
    alone = [handmade.solved(cl.read(model, override_dict={LIMIT: limit})).objective_value for limit in limits]
    assert list(summary.objective) == pytest.approx(alone) == [cost(limit) for limit in limits]
    assert list(cl.open_sweep("sweep").total.values) == pytest.approx(alone)


def test_a_run_that_goes_wrong_in_any_way_costs_no_other(model, client, sent, monkeypatch):
    Path("runs.csv").write_text(
        f"name,scenario,{LIMIT},data_definitions.kind\n"
        "killer,,1,\nfirst,,5,\ninfeasible,short,,\nunread,absent,,\nunbuilt,,,atomic\nlast,,6,\n"
    )
    sabotage(monkeypatch, {"killer": Call(os.kill, Call(os.getppid), getattr(signal, "SIGKILL", signal.SIGTERM))})
    if sys.platform == "win32":  # there the parent may be the launcher of a virtual environment
        sabotage(monkeypatch, {"killer": Call(os._exit, 3)})
    summary = cl.sweep(model, table="runs.csv", scheduler=client)
    assert list(summary.status) == ["lost", "optimal", "infeasible", "failed", "failed", "optimal"]
    assert list(summary.objective.dropna()) == pytest.approx([cost(5), cost(6)])
    assert sent.count("killer") == 2 and summary.reason["killer"]
    assert "no scenario or override `absent`" in summary.reason["unread"] and "atomic" in summary.reason["unbuilt"]
    assert {file.stem for file in Path("sweep").glob("*.nc")} == {"first", "infeasible", "last"}
    assert client.status == "running"


@pytest.mark.slow
def test_a_local_cluster_keeps_to_loopback_survives_a_crash_and_leaves_nothing_running(model, monkeypatch):
    def listening():
        return {item.laddr for item in psutil.Process().net_connections() if item.status == "LISTEN"}

    def solving():
        return [child for child in psutil.Process().children() if "calliope_like.sweeps.solving" in child.cmdline()]

    before, seen = listening(), set()
    monkeypatch.setattr(progress.Progress, "tick", lambda self: seen.update(listening() - before))
    sabotage(monkeypatch, {"limit=1": Call(os._exit, 3)})
    summary = cl.sweep(model, vary={LIMIT: [1, 2]}, workers=1)
    assert list(summary.status) == ["lost", "optimal"] and "ended with status 3" in summary.reason.iloc[0]
    assert {address.ip for address in seen} == {"127.0.0.1"}
    assert listening() <= before and not solving()


@pytest.mark.slow
def test_a_run_is_stopped_at_its_time_limit_and_tried_again_at_the_next_start(model, client, sent, monkeypatch):
    cl.sweep(model, vary={LIMIT: [1]}, scheduler=client)
    with monkeypatch.context() as patch:
        sabotage(patch, {"limit=2": Call(time.sleep, 600)})
        summary = cl.sweep(model, vary={LIMIT: [1, 2]}, scheduler=client, timeout=0.3)
    assert list(summary.status) == ["optimal", "timeout"] and "0.3 s" in summary.reason["limit=2"]
    summary = cl.sweep(model, vary={LIMIT: [1, 2]}, scheduler=client)
    assert sent == ["limit=1", "limit=2", "limit=2"]
    assert list(summary.objective) == pytest.approx([cost(1), cost(2)])


def test_only_runs_whose_inputs_changed_or_whose_file_is_unsound_are_done_again(model, client, sent):
    def again(**options):
        sent.clear()
        return cl.sweep(model, scheduler=client, **options).objective.dropna().to_dict()

    assert again() == pytest.approx({"dear": 2 * (cost(12) - 7) + 7, "007": cost(20)})
    assert again() and not sent  # not even the infeasible one
    model.write_text(model.read_text().replace("[20]", "[15]"))
    assert again()["007"] == pytest.approx(cost(15)) and sent == ["007"]
    Path("sweep/short.nc").unlink()
    Path("sweep/dear.nc").write_bytes(Path("sweep/dear.nc").read_bytes()[:1000])
    assert again() and sent == ["short", "dear"]
    Path("sweep/sweep.json").unlink()
    assert again() and not sent

    Path("need.csv").rename("away.csv")
    assert not again() and not list(Path("sweep").glob("*.nc"))
    Path("away.csv").rename("need.csv")
    assert len(again()) == 2 and not sent  # the files were only set aside
    with pytest.warns(cl.ModelWarning, match="no longer has.*short.nc"):
        assert list(again(scenarios=["dear"])) == ["dear"] and Path("sweep/short.nc").exists()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::calliope_like.errors.ModelWarning")
@pytest.mark.parametrize(
    ("example", "scenario"),
    [("osemosys", "dear_oil"), ("message", "cheap_gas"), ("energyrt", "dear_gas"), ("district_heating", "cold_snap")],
)
def test_every_formulation_can_be_swept(example, scenario, client, tmp_path):
    path = EXAMPLES / example / "model.yaml"
    summary = cl.sweep(path, tmp_path, scenarios=[scenario], scheduler=client)
    alone = handmade.solved(cl.read(path, scenario=scenario))
    assert summary.objective[scenario] == pytest.approx(alone.objective_value)
    assert set(cl.open_sweep(tmp_path)) == set(alone.results)


def test_a_solver_gets_one_thread_and_its_notices_come_back_once(model, client):
    with pytest.warns(cl.ModelWarning, match="`absent` is not installed") as notices:
        cl.sweep(model, scenarios=["dear", None], scheduler=client, solver="absent", solver_options={"odd": 1})
    assert len(notices) == 1
    assert cl.read("sweep/base.nc").config.solve.solver_options == {"threads": 1}


def test_the_command_shows_progress_and_fails_unless_every_run_is_optimal(model, client):
    command = ["sweep", "model.yaml", "-o", "out", "--scheduler", client.scheduler.address]
    result = CliRunner().invoke(main, [*command, "--scenarios", ";dear", "--vary", f"{LIMIT}=[5],20"])
    assert result.exit_code == 0, result.output
    assert f"base,limit=[5] optimal {cost(5)}.0" in " ".join(result.stdout.split()) and "4/4" in result.stderr
    result = CliRunner().invoke(main, [*command, "--scenario", "short", "--quiet"])
    assert result.exit_code == 1 and "1 infeasible" in result.stdout and "1/1" not in result.stderr
    assert CliRunner().invoke(main, [*command, "--scenario", "short", "--no_fail_when_infeasible"]).exit_code == 0
    assert CliRunner().invoke(main, [*command, "--scenario", "absent", "--no_fail_when_infeasible"]).exit_code == 1
    assert "KEY=1,2,3" in CliRunner().invoke(main, [*command, "--vary", LIMIT]).stderr


@pytest.mark.slow
def test_a_script_needs_no_guard_and_another_process_knows_its_runs_again(model, sent):
    Path("study.py").write_text("import calliope_like as cl\ncl.sweep('model.yaml', scenarios='dear')\n")
    subprocess.run([sys.executable, "study.py"], check=True, timeout=300)
    assert list(cl.sweep("model.yaml", scenarios="dear").status) == ["optimal"] and not sent
