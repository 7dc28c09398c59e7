import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from calliope_like.cli.scripts import quote_for_cmd
from calliope_like.files.yaml import load_yaml

needs_sh = pytest.mark.skipif(sys.platform == "win32" or not shutil.which("sh"), reason="needs a POSIX shell")


def calls_of(*command, **environment):
    """Run a script against a stand-in for the command, which notes its arguments and fails on the scenario `short`."""
    Path("calliope-like").write_text(
        f"#!{sys.executable}\nimport json, sys\nprint(json.dumps(sys.argv[1:]))\nsys.exit('short' in sys.argv)\n"
    )
    Path("calliope-like").chmod(0o755)
    environment = os.environ | environment | {"PATH": f"{Path.cwd()}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    return done.returncode, [json.loads(line) for line in done.stdout.splitlines()]


def test_scenarios_are_the_numbered_product_of_the_groups(cli):
    output = cli("generate-scenarios", "model.yaml", "out.yaml", "short;dear", "1;2;3;4;5,007")
    assert "has no override `007`" in output
    scenarios = load_yaml(Path("out.yaml"))["scenarios"]
    assert list(scenarios) == [f"scenario_{number:02}" for number in range(1, 11)]
    assert (scenarios["scenario_01"], scenarios["scenario_10"]) == (["short", "1"], ["dear", "5", "007"])
    assert "overwrite" in cli("generate_scenarios", "model.yaml", "model.yaml", "short", status=1)


@needs_sh
def test_a_script_does_every_run_even_if_one_fails(cli):
    cli("generate_runs", "model.yaml", "runs.sh", "--kind", "bash", "--additional_args", "--quiet --solver highs")
    status, calls = calls_of("./runs.sh")
    assert status == 1
    assert [call[3] for call in calls] == ["short", "dear"]
    expected = ["run", "model.yaml", "--scenario", "dear", "--save_netcdf", "out_2_dear.nc", "--quiet", "--solver"]
    assert calls_of("./runs.sh", "2") == (0, [[*expected, "highs"]])


@needs_sh
def test_names_stay_text_in_scripts_and_file_names(cli):
    name, override = '../it\'s $(echo a) `b` & "c"\n*', "{a: '$HOME'}"
    cli("generate_runs", "model.yaml", "runs.sh", "--kind=bash", "--scenarios", name, "--override_dict", override)
    _, ((*_, scenario, _, saved, _, passed),) = calls_of("./runs.sh")
    assert (scenario, passed) == (name, override)
    assert saved == "out_1_.._it_s___echo_a___b_____c___.nc"


@needs_sh
@pytest.mark.parametrize(
    ("kind", "task", "lines"),
    [
        ("sbatch", "SLURM_ARRAY_TASK_ID", ["#SBATCH --array=1-2", "#SBATCH --mem=4000", "#SBATCH --cpus-per-task=3"]),
        ("bsub", "LSB_JOBINDEX", ['#BSUB -J "calliope-like[1-2]"', '#BSUB -R "rusage[mem=4000]"', "#BSUB -n 3"]),
    ],
)
def test_each_task_of_an_array_job_does_its_own_run(cli, kind, task, lines):
    cli("generate_runs", "model.yaml", "my jobs/job", "--kind", kind, "--cluster_mem=4000", "--cluster_threads=3")
    assert set(lines) <= set(Path("my jobs/job").read_text().splitlines())
    assert [call[3] for call in calls_of("my jobs/job", **{task: "2"})[1]] == ["dear"]
    cli("generate_runs", "model.yaml", "job", "--kind", kind, "--cluster_time", "1\necho", status=1)


def test_a_windows_script_escapes_what_cmd_would_act_on(cli):
    assert quote_for_cmd('a & "b" 5%') == r'^"a ^& \^"b\^" 5%%^"'
    cli("generate_runs", "model.yaml", "runs.bat", "--kind", "windows", "--scenarios", "short,dear")
    line = b"calliope-like run model.yaml --scenario short,dear --save_netcdf out_1_short,dear.nc\r\n"
    assert line in Path("runs.bat").read_bytes()
