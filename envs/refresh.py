"""Write the lock for pip and the conda environments, all from the list in pyproject.toml.

python3 tasks.py lock [--upgrade [PACKAGE ...]]

Pins stay as they are, unless upgraded. It needs micromamba on the path.
First it copies what the methods declare into config.yaml and pyproject.toml, and writes the list of
files by which a web server can offer the workflow.
"""

import argparse
import json
import re
import subprocess
import sys
import textwrap
import tomllib
from collections.abc import Collection, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from stillwave.import_graph import LIBRARY, files_behind, packages_in
from stillwave.local_copy import LISTING, PARTS
from stillwave.methods import NAMES, declared

ENVS = Path(__file__).resolve().parent
ROOT, LOCK = ENVS.parent, ENVS / "requirements.txt"
PYTHON = "3.11"
PIP_NAMES = {
    "markdown_it": "markdown-it-py",
    "picard": "python-picard",
    "pywt": "pywavelets",
    "sklearn": "scikit-learn",
    "yaml": "pyyaml",
}
# The `-base` builds come without Qt and VTK.
CONDA_NAMES = {name: f"{name}-base" for name in ("matplotlib", "mne", "seaborn")}
CONDA_NAMES |= {"soundfile": "pysoundfile"}
LIBRARIES = [library for name in NAMES for library in declared(name).libraries]
FROM_PIP = {"meegkit", "mne-icalabel", "python-picard", "pyxdf"}
FROM_PIP |= {library.name.lower() for library in LIBRARIES if not library.on_conda_forge}
# What no import of ours shows: modules that are loaded by name, and what MNE needs for files.
BY_NAME = {
    "simulation": ["simulation/designs/*.py"],
    "statistics": ["methods/*/features.py", "group/models/*.py"],
    "report": [
        "group/models/*.py",
        "methods/*/pages.py",
        "methods/*/pages/*.py",
        "methods/*/paper/*.py",
    ],
}
READERS = {"defusedxml", "edfio", "mffpy", "pymatreader"}
FOR_MNE = {"simulation": {"edfio"}, "cleaning": READERS}
HEADER = "# Written by `python3 tasks.py lock`, from pyproject.toml.\n"


def _with_part(text: str, part: str, lines: Iterable[str]) -> str:
    """With these lines between the two comments that name the part."""
    pattern = rf"(# The methods' {part},.*?\n).*?( *# End of the methods' {part})"
    return re.sub(pattern, lambda m: m[1] + "".join(lines) + m[2], text, flags=re.DOTALL)


def config_text() -> str:
    blocks = []
    for name in NAMES:
        remark = "  # Needs the extra of this name." if declared(name).libraries else ""
        defaults = (LIBRARY / "methods" / name / "defaults.yaml").read_text(encoding="utf-8")
        blocks.append(f"{name}:{remark}\n{textwrap.indent(defaults.rstrip(), '  ')}\n")
    usual = [name for name in NAMES if declared(name).by_default]
    others = [name for name in NAMES if name not in usual]
    line = f"methods: [{', '.join(usual)}]  # Also: {', '.join(others)}."
    text = re.sub(r"(?m)^methods: .*", line, (ROOT / "config.yaml").read_text(encoding="utf-8"))
    return _with_part(text, "blocks", ["\n".join(blocks)])


def pyproject_text() -> str:
    extras = {
        name.replace("_", "-"): [library.name.lower() + library.versions for library in libraries]
        for name in NAMES
        if (libraries := declared(name).libraries)
    }
    extras["all-methods"] = [f"stillwave[{','.join(extras)}]"]
    lines = [f"{extra} = {json.dumps(packages)}\n" for extra, packages in extras.items()]
    text = _with_part((ROOT / "pyproject.toml").read_text(encoding="utf-8"), "extras", lines)
    modules = sorted({f'    "{library.module}.*",\n' for library in LIBRARIES})
    return _with_part(text, "libraries", modules)


def write_copies() -> None:
    (ROOT / "config.yaml").write_text(config_text(), encoding="utf-8")
    (ROOT / "pyproject.toml").write_text(pyproject_text(), encoding="utf-8")
    (ROOT / LISTING).write_text(listing(), encoding="utf-8")


def requirements() -> dict[str, str]:
    """By name, the range of each package that a job may use."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines = project["dependencies"] + [
        line
        for extra, of_extra in project["optional-dependencies"].items()
        if (ROOT / "rules" / f"{extra.replace('-', '_')}.smk").exists()
        for line in of_extra
    ]
    return dict(re.findall(r"([\w-]+)(.*)", "\n".join(lines)))


def needs() -> dict[str, set[str]]:
    """For each environment, the packages that the scripts of its rules import."""
    rules = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("rules/*.smk"))
    by_environment: dict[str, set[str]] = {}
    for name, script in re.findall(r'envs/(\w+)\.yaml".*?"\.\./(\S+\.py)"', rules, re.DOTALL):
        modules = packages_in(files_behind(ROOT / script, *BY_NAME.get(name, [])))
        modules -= {"stillwave", *sys.stdlib_module_names}
        packages = {PIP_NAMES.get(module, module.replace("_", "-")) for module in modules}
        by_environment.setdefault(name, set()).update(packages, FOR_MNE.get(name, set()))
    return by_environment


def conda_names(packages: Iterable[str]) -> set[str]:
    return {CONDA_NAMES.get(name, name) for name in packages if name not in FROM_PIP}


def listing() -> str:
    paths = [path for part in PARTS for path in (ROOT / part, *(ROOT / part).rglob("*"))]
    wanted = (path for path in paths if path.suffix in (".py", ".yaml", ".html", ".css", ".js"))
    return "".join(sorted(f"{path.relative_to(ROOT).as_posix()}\n" for path in wanted))


def _compile(*arguments: str | Path) -> None:
    command = ["uv", "pip", "compile", "--quiet", "--no-header", "--python-version", PYTHON]
    subprocess.run([sys.executable, "-m", *command, *arguments], cwd=ROOT, check=True)


def _solve(packages: Collection[str], pins: dict[str, str]) -> dict[str, dict[str, Any]]:
    """One solution for all environments, so that they agree."""
    ranges = requirements()
    specs = [CONDA_NAMES.get(name, name) + ranges[name] for name in set(packages) - FROM_PIP]
    specs += [f"python={PYTHON}", "pip", *(f"{name}={version}" for name, version in pins.items())]
    options = ["--dry-run", "--json", "--override-channels", "--channel", "conda-forge"]
    options += ["--platform", "linux-64", "--name", "stillwave-lock"]
    solved = subprocess.run(["micromamba", "create", *options, *specs], stdout=subprocess.PIPE)
    if solved.returncode:
        sys.exit(f"{solved.stdout.decode()}\nThe pins do not fit the ranges. Try --upgrade.")
    return {link["name"]: link for link in json.loads(solved.stdout)["actions"]["LINK"]}


def _conda_pins(wanted: Iterable[str], solution: dict[str, dict[str, Any]]) -> dict[str, str]:
    """Python, its packages and the BLAS. Other system libraries differ between platforms."""
    depends: dict[str, set[str]] = {}
    waiting = [*wanted]
    while waiting:
        if (name := waiting.pop()) in solution and name not in depends:
            depends[name] = {re.split(r"[ \[]", spec)[0] for spec in solution[name]["depends"]}
            waiting += depends[name]
    pinned = [n for n in depends if "python" in depends[n] or n in ("python", "libopenblas")]
    return {name: solution[name]["version"] for name in sorted(pinned)}


def _pip_pins(packages: set[str], conda: dict[str, str]) -> list[str]:
    """What pip must add to the conda packages, in the lock's versions where those fit."""
    back = {theirs: ours for ours, theirs in CONDA_NAMES.items()}
    given = {back.get(name, name).replace("_", "-"): version for name, version in conda.items()}
    ranges = requirements()
    with TemporaryDirectory() as folder:
        wanted, fixed, solved = (
            Path(folder, name) for name in ("wanted.in", "fixed.txt", "solved")
        )
        wanted.write_text("\n".join(name + ranges[name] for name in packages))
        fixed.write_text("\n".join(f"{name}=={version}" for name, version in given.items()))
        solved.write_bytes(LOCK.read_bytes())
        _compile(wanted, "--constraints", fixed, "--no-annotate", "--output-file", solved)
        return [line for line in solved.read_text().split() if line.split("==")[0] not in given]


def _environment(name: str, packages: set[str], solution: dict[str, dict[str, Any]]) -> str:
    imported = conda_names(packages)
    pins = _conda_pins([*imported, "pip"], solution)
    lines = ["name: " + name, "channels:", "  - conda-forge", "dependencies:"]
    lines += [f"  - {pin}={pins[pin]}" for pin in ("python", *sorted(imported))]
    lines += ["  # What those need:"]
    lines += [f"  - {pin}={pins[pin]}" for pin in pins if pin not in {"python", *imported}]
    if packages & FROM_PIP:
        lines += ["  - pip:", *(f"      - {pin}" for pin in _pip_pins(packages & FROM_PIP, pins))]
    return HEADER + "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 tasks.py lock")
    parser.add_argument("--upgrade", nargs="*", metavar="PACKAGE", help="these, or else all")
    upgraded = parser.parse_args().upgrade
    write_copies()
    options = ["--upgrade"] if upgraded == [] else [f"-P{name}" for name in upgraded or []]
    _compile("pyproject.toml", "--universal", "--all-extras", "--output-file", LOCK, *options)

    before = "".join(path.read_text(encoding="utf-8") for path in ENVS.glob("*.yaml"))
    pins = dict(re.findall(r"^  - ([\w.-]+)=(\S+)$", before, re.MULTILINE))
    free = set(pins) if upgraded == [] else conda_names(upgraded or [])
    environments = needs()
    kept = {name: version for name, version in pins.items() if name not in free}
    solution = _solve(set().union(*environments.values()), kept)
    for name, packages in environments.items():
        (ENVS / f"{name}.yaml").write_text(_environment(name, packages, solution), encoding="utf-8")


if __name__ == "__main__":
    main()
