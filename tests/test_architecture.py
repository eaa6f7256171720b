"""Who may import what, and whether the environments, the settings and the manual keep in step."""

import ast
import inspect
import re
import subprocess
import sys
from importlib import import_module

import pytest

from stillwave.import_graph import LIBRARY, files_behind
from stillwave.methods import NAMES, declared
from stillwave.recording.subject import Subject
from stillwave.results.step import Step
from support import DEFAULTS, ROOT

# A package may import itself and those in the lines above its own.
LAYERS = [
    {"__init__", "arrays", "errors", "import_graph", "local_copy", "run_lock"},
    {"study"},
    {"results"},
    {"signals"},
    {"recording"},
    {"cleaning", "simulation", "drawing"},
    {"group"},
    {"methods"},
    {"report"},
    {"planning"},
    {"cli"},
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}
# Within a method, a part may import itself and these. Any other module is mathematics.
PARTS = {
    "mathematics": set(),
    "declaration": set(),
    "features": {"declaration", "mathematics"},
    "analysis": {"declaration", "mathematics", "features"},
    "pages": {"declaration", "mathematics", "features"},
    "paper": {"declaration", "mathematics", "features", "pages"},
}
MODULES = {path.relative_to(LIBRARY).with_suffix("").parts: path for path in LIBRARY.rglob("*.py")}


def imports(path):
    """The dotted path of everything that a file imports, down to the name."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path}: the code hash follows only absolute imports"
            yield from ((*node.module.split("."), alias.name) for alias in node.names)
        elif isinstance(node, ast.Import):
            assert not any(alias.name.startswith("stillwave") for alias in node.names)
            yield from (tuple(alias.name.split(".")) for alias in node.names)


IMPORTS = [(module, target) for module, path in MODULES.items() for target in imports(path)]
EDGES = [(a, b[1:]) for a, b in IMPORTS if b[0] == "stillwave" and b[1] != "__version__"]


def part(module):
    """Which part of a method a module is, or None if it is in no method."""
    if module[0] != "methods" or module[1] not in NAMES:
        return None
    return module[2] if module[2] in PARTS else "mathematics"


def imports_of(*parts):
    return [(module, target) for module, target in IMPORTS if part(module) in parts]


def test_the_root_holds_only_the_known_packages():
    assert {module[0] for module in MODULES} == set(DEPTH)
    assert {module[0] for module in MODULES if len(module) == 1} == LAYERS[0]


def test_imports_run_down_the_flow():
    assert [(a, b) for a, b in EDGES if a[0] != b[0] and DEPTH[b[0]] >= DEPTH[a[0]]] == []


def test_only_a_method_itself_imports_its_folder():
    assert [(a, b) for a, b in EDGES if part(b) and a[:2] != b[:2]] == []


@pytest.mark.parametrize("method", NAMES)
def test_every_method_has_the_same_parts(method):
    offers = {
        "declaration": ["METHOD"],
        "features": ["features"],
        "analysis": ["analyse"],
        "pages": ["INTRODUCTION", "subject_parts", "study_parts", "REFERENCES", "paragraphs"],
        "paper": ["numbered_items"] if declared(method).has_figures else [],
    }
    for name, wanted in offers.items():
        for attribute in wanted:
            assert hasattr(import_module(f"stillwave.methods.{method}.{name}"), attribute)
    folders = {module[2] for module in MODULES if module[1:2] == (method,) and len(module) > 3}
    assert folders <= {"analysis", "pages", "paper"}


@pytest.mark.parametrize("method", NAMES)
def test_every_method_is_called_in_the_same_way(method):
    analyse = import_module(f"stillwave.methods.{method}.analysis").analyse
    taken = {name: p.annotation for name, p in inspect.signature(analyse).parameters.items()}
    wanted = {"subject": Subject, "settings": declared(method).settings, "step": Step}
    assert list(taken.items()) == list(wanted.items())


def test_no_method_opens_a_recording():
    readers = {("recording", "formats"), ("recording", "source")}
    assert [(a, b) for a, b in EDGES if a[0] == "methods" and b[:2] in readers] == []


def test_planning_the_study_and_the_group_stage_name_no_method():
    # "spectra" is also a plain word, so it counts only as a name in code, a key or a path.
    names = "|".join(name for name in NAMES if name != "spectra")
    pattern = re.compile(rf"{names}|[./]spectra\b|\bspectra([\"'`/]|\.\w)")
    core = [path for module, path in MODULES.items() if module[0] in ("planning", "study", "group")]
    assert [path for path in core if pattern.search(path.read_text(encoding="utf-8"))] == []


def test_no_method_or_declaration_is_part_of_the_cleanings_code():
    rules = (ROOT / "rules/cleaning.smk").read_text(encoding="utf-8")
    scripts = re.findall(r'"\.\./(\S+\.py)"', rules)
    files = {file for script in scripts for file in files_behind(ROOT / script)}
    assert LIBRARY / "cleaning/applying/subject.py" in files
    assert [file for file in files if LIBRARY / "methods" in file.parents] == []
    assert LIBRARY / "study/declaration.py" not in files


def test_the_parts_of_a_method_import_only_what_they_may():
    within = [(a, b) for a, b in EDGES if part(b) and part(a) != part(b)]
    assert [(a, b) for a, b in within if part(b) not in PARTS[part(a)]] == []


def test_the_mathematics_knows_only_arrays():
    allowed = [("stillwave", "arrays"), ("stillwave", "signals"), ("stillwave", "methods")]
    libraries = {"numpy", "scipy", "sklearn", "pywt", *sys.stdlib_module_names} - {"pathlib", "os"}
    imports = imports_of("mathematics")
    assert [(a, b) for a, b in imports if b[:2] not in allowed and b[0] not in libraries] == []
    assert [(a, b) for a, b in imports if b[1:2] == ("methods",) and b[1:3] != a[:2]] == []


def test_an_analysis_draws_nothing():
    drawing = {"drawing", "matplotlib", "seaborn", "viz"}
    assert [(a, b) for a, b in imports_of("analysis", "features") if drawing & set(b[:2])] == []


def test_pages_and_papers_run_no_step_and_write_no_result():
    def works(target):
        runs = target[1:2] == ("cleaning",) or target[1:3] == ("results", "step")
        return target[0] == "stillwave" and (runs or target[-1].startswith(("write_", "save_")))

    assert [(a, b) for a, b in imports_of("pages", "paper") if works(b)] == []


def test_the_report_runs_no_statistics_and_filters_no_signal():
    computing = [("scipy", "stats"), ("scipy", "signal"), ("stillwave", "cleaning")]
    in_report = [(a, b) for a, b in IMPORTS if a[0] == "report"]
    assert [(a, b) for a, b in in_report if b[:2] in computing or b[0] == "statsmodels"] == []


def test_the_tests_mirror_the_library():
    tests = ROOT / "tests"
    folders = {path.parent.relative_to(tests) for path in tests.rglob("test_*.py")}
    of_the_whole = {"workflow", "deployment", "release"}
    assert {str(folder) for folder in folders if not (LIBRARY / folder).is_dir()} <= of_the_whole
    assert [path.name for path in tests.glob("test_*.py")] == ["test_architecture.py"]


def test_the_library_never_imports_snakemake():
    assert [module for module, target in IMPORTS if target[0] == "snakemake"] == []


def test_planning_a_study_imports_nothing_heavy():
    code = (
        "import sys, pathlib, stillwave.planning.staleness, stillwave.cli.closing;"
        "import stillwave.cli.beginning as t; t.Plan(pathlib.Path.cwd(), {});"
        "print(*{'mne', 'numpy', 'pandas', 'scipy', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == ""


def test_only_a_methods_analysis_needs_its_own_library():
    owners = {library.module: m for m in NAMES for library in declared(m).libraries}
    users = {(b[0], *a[:3]) for a, b in IMPORTS if b[0] in owners}
    assert users == {(library, "methods", m, "analysis") for library, m in owners.items()}


def leaves(block, prefix=""):
    for key, value in block.items():
        if isinstance(value, dict) and value:
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}"


@pytest.mark.parametrize("setting", list(leaves(DEFAULTS)))
def test_every_setting_is_used(setting):
    block, key = setting.split(".")[0], setting.split(".")[-1]
    folder = LIBRARY / "methods" / block if block in NAMES else LIBRARY
    paths = [*folder.rglob("*.py"), *LIBRARY.glob("methods/*.py"), *ROOT.glob("rules/*.smk")]
    paths += LIBRARY.parent.glob("*.py")
    only_wording = re.compile(r"_text|texts|pages.py")
    code = "".join(p.read_text() for p in paths if not only_wording.search(str(p)))
    assert re.search(rf'\.{key}\b|"{key}"', code)


def test_the_manual_has_no_broken_links_and_lists_every_page():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    for page in pages:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
    assert [p.name for p in pages[1:] if f"docs/{p.name}" not in pages[0].read_text()] == []
