"""As a module of the user's Snakefile: from a path, a git repository and a web server."""

import shutil
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from filelock import FileLock

from deploying import CONFIG, new_study, run
from support import ROOT

pytestmark = [pytest.mark.deployment, pytest.mark.snakemake]
SNAKEMAKE = (sys.executable, "-m", "snakemake", "--cores", "2")
ONE_METHOD = "methods: [spectra]"  # A module's jobs start cold, which takes long.


def deploy(study, snakefile):
    """The files that snakedeploy writes."""
    for name in ("config", "profiles"):
        shutil.copytree(ROOT / name, study / name)
    (study / "config/config.yaml").write_text(CONFIG + ONE_METHOD)
    (study / "workflow").mkdir()
    (study / "workflow/Snakefile").write_text(
        f"""
configfile: "config/config.yaml"

module stillwave:
    snakefile: {snakefile}
    config: config

use rule * from stillwave
"""
    )


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture
def server():
    handler = partial(Quiet, directory=ROOT)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as web_server:
        Thread(target=web_server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{web_server.server_port}"
        web_server.shutdown()


@pytest.mark.parametrize(
    "source",
    ["git", *(pytest.param(name, marks=pytest.mark.slow) for name in ("hosted", "server"))],
)
def test_deployed_from_afar(tmp_path, same_as_local, server, source):
    study, clone = tmp_path / "study", tmp_path / "clone"
    run("git", "clone", ROOT, clone)
    run("git", "tag", "v9", cwd=clone)
    places = {
        "git": repr(f"git+file://{clone}/Snakefile@v9"),
        "hosted": 'github("lab/clone", path="workflow/Snakefile", tag="v9", host="git.invalid")',
        "server": repr(f"{server}/workflow/Snakefile"),
    }
    deploy(study, places[source])
    direct = {"no_proxy": "127.0.0.1", "XDG_CACHE_HOME": str(tmp_path / "cache")}
    # git takes the host's address for the folder of the clone.
    direct |= {"GIT_CONFIG_COUNT": "1", "GIT_CONFIG_KEY_0": f"url.{tmp_path}/.insteadOf"}
    direct |= {"GIT_CONFIG_VALUE_0": "https://git.invalid/lab/"}
    run(*SNAKEMAKE, cwd=study, env=direct)
    assert (study / "results/report.html").exists()
    same_as_local(study, only="spectra")
    assert "Nothing to be done" in run(*SNAKEMAKE, cwd=study, env=direct)


def test_beside_the_users_rules_and_handlers_and_with_snakemakes_report(tmp_path, same_as_local):
    (new_study(tmp_path, ONE_METHOD) / "Snakefile").write_text(
        f"""
module stillwave:
    snakefile: "{ROOT}/Snakefile"
    config: config

use rule * from stillwave as stillwave_*

rule count:
    default_target: True
    input: rules.stillwave_test_group.output.features, rules.stillwave_all.input
    output: "lines.txt"
    shell: "wc -l {{input[0]}} > {{output}}"

onsuccess:
    print("Mine too")
"""
    )
    with FileLock(tmp_path / ".snakemake/stillwave.lock"):
        assert "being run already" in run(*SNAKEMAKE, cwd=tmp_path, succeeds=False)
    printed = run(*SNAKEMAKE, cwd=tmp_path)
    assert "Mine too" in printed
    assert int((tmp_path / "lines.txt").read_text().split()[0]) > 50
    same_as_local(tmp_path, only="spectra")
    run(*SNAKEMAKE, "--report", "workflow.html", cwd=tmp_path)
    collected = (tmp_path / "workflow.html").read_text()
    assert "features.tsv" in collected
    assert "The value of each measure" in collected
