"""A job that is handed over behaves like one that Python runs itself."""

import ast
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from filelock import FileLock

from stillwave.cli.run import with_our_logger
from stillwave.cli.warm_start import ADDRESS, warm_start
from stillwave.run_lock import HOLDER, LOCK, RUN
from support import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux starts jobs warm")
SCRIPT = ".snakemake/scripts/job.py"
OFFER = """
import json
from stillwave.cli.run import warm_start, with_our_logger
with warm_start(with_our_logger()) as variables:
    print(json.dumps(variables), flush=True)
    input()
"""
WATCHING = "from stillwave.run_lock import end_with_the_run; end_with_the_run()\n"


@pytest.fixture
def run():
    """Stands for the process of `stillwave run`."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", OFFER], **pipes) as process:
        process.variables = json.loads(process.stdout.readline())
        yield process
        process.kill()


@pytest.fixture
def job(run, tmp_path):
    (tmp_path / SCRIPT).parent.mkdir(parents=True)
    (tmp_path / HOLDER).write_text("this run")

    def start(code, script=SCRIPT, **variables):
        (tmp_path / script).write_text(f"import os, sys\n{code}")
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        variables = run.variables | {RUN: "this run"} | variables
        return subprocess.Popen([sys.executable, script], cwd=tmp_path, env=variables, **pipes)

    return start


def test_every_script_begins_with_its_imports():
    for script in ROOT.glob("workflow_scripts/*.py"):
        code = ast.parse(script.read_text()).body[1:]
        are_imports = [isinstance(line, ast.Import | ast.ImportFrom) for line in code]
        assert are_imports == sorted(are_imports, reverse=True), script


@pytest.mark.parametrize(
    "other", [{"script": "mine.py"}, {"STILLWAVE_PYTHON": "conda's"}, {"OMP_NUM_THREADS": "4"}]
)
def test_only_a_job_of_this_python_and_one_thread_is_handed_over(job, other):
    process = job("print(os.getpid())", **other)
    assert int(process.communicate()[0]) == process.pid


def test_a_sitecustomize_of_the_users_is_still_imported(job, run, tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('Theirs')")
    path = os.pathsep.join([run.variables["PYTHONPATH"], str(tmp_path)])
    assert job("", script="mine.py", PYTHONPATH=path).communicate()[0] == "Theirs\n"


def test_under_a_limit_of_memory_every_job_starts_cold(monkeypatch):
    monkeypatch.setattr("resource.getrlimit", lambda kind: (450_000_000, 450_000_000))
    with warm_start(with_our_logger()) as variables:
        assert ADDRESS not in variables


def test_a_job_starts_cold_if_the_servers_memory_runs_out(job, tmp_path):
    (tmp_path / "large.py").write_text("raise MemoryError")
    variables = with_our_logger()
    variables["PYTHONPATH"] += f"{os.pathsep}{tmp_path}"
    with warm_start(variables) as offered:
        job("", **offered).communicate()
        Path(offered[ADDRESS]).with_name("imported").write_text("large")
        process = job("print(os.getpid())", **offered)
        assert int(process.communicate()[0]) == process.pid


def test_it_runs_elsewhere_but_in_the_jobs_folder_and_with_its_variables(job, tmp_path):
    process = job("print(os.getpid(), os.getcwd(), os.environ['MINE'], sep='|')", MINE="yes")
    pid, *rest = process.communicate()[0].strip().split("|")
    assert (process.returncode, rest) == (0, [str(tmp_path), "yes"])
    assert int(pid) != process.pid


def test_jobs_share_their_imports_but_no_state(job):
    code = "print('wave' in sys.modules); import wave; print(hasattr(wave, 'x')); wave.x = 1"
    said = [job(code).communicate()[0].split() for _ in range(3)]
    assert said == [["False", "False"], ["True", "False"], ["True", "False"]]


@pytest.mark.parametrize(
    ("code", "said", "status"),
    [
        ("1 / 0", "ZeroDivision", 1),
        ("sys.exit('Why')", "Why", 1),
        ("os.kill(os.getpid(), 9)", "", -9),
    ],
)
def test_a_failure_is_the_jobs(job, code, said, status):
    process = job(code)
    assert said in process.communicate()[0]
    assert process.returncode == status


def test_a_killed_job_stops_working(job):
    process = job("import time; print(os.getpid(), flush=True); time.sleep(60); print('Went on')")
    assert psutil.pid_exists(int(process.stdout.readline()))
    process.kill()
    assert process.communicate()[0] == ""


@pytest.mark.parametrize("start", [{}, {ADDRESS: "off"}])
def test_a_job_ends_when_its_run_lets_go_of_the_study(job, tmp_path, start):
    with FileLock(tmp_path / LOCK):
        code = "import time; time.sleep(0.3); print('Began', flush=True); time.sleep(60); print(1)"
        process = job(WATCHING + code, **start)
        assert process.stdout.readline() == "Began\n"
    assert process.communicate()[0] == ""


def test_a_job_that_is_slow_to_start_does_not_join_the_next_run(job, tmp_path):
    with FileLock(tmp_path / LOCK):
        process = job(WATCHING + "print('Went on')", **{RUN: "the killed run"})
        assert process.communicate()[0] == ""


def test_a_killed_run_leaves_nothing_and_a_job_then_runs_itself(job, run):
    job("").communicate()
    run.kill()
    for _ in range(300):
        time.sleep(0.1 * Path(run.variables[ADDRESS]).exists())
    assert not Path(run.variables[ADDRESS]).exists()
    process = job("print(os.getpid())")
    assert int(process.communicate()[0]) == process.pid
