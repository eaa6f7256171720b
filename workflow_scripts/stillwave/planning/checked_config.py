"""Read the study's config and its preset, and check the names in them."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import create_model

from stillwave.errors import StudyError, suggestion
from stillwave.methods import NAMES, declared
from stillwave.study.config import check_config, merge, read_config, with_nulls
from stillwave.study.montages import MNE_NAMES, montage_problem
from stillwave.study.settings.whole import Settings
from stillwave.study.text_files import CodePage, encoding_name


def read_study_config(
    workflow_folder: Path, overrides: Mapping[str, Any]
) -> tuple[dict[str, Any], CodePage]:
    """The working folder's config under `overrides`, and the code page of the study's files."""
    path = Path("config.yaml")
    overrides = with_nulls(overrides)
    if path.exists() and path.samefile(workflow_folder / "config.yaml"):
        # In the checkout the defaults are the study's config, but must not outrank a preset.
        recordings = read_config(path)["recordings"]
        return merge({"recordings": recordings}, overrides), CodePage()
    config = merge(read_config(path) if path.exists() else {}, overrides)
    if "recordings" not in config:
        cause = "it names no recordings" if path.exists() else "it is missing"
        raise StudyError(
            f"{path.resolve()}: {cause}. "
            "A study's config needs the line `recordings: recordings.tsv`, with your sheet's name."
        )
    code_page = CodePage()
    with suppress(ValueError):  # The schema reports a wrong name.
        code_page = CodePage(encoding_name(str(config.get("encoding", "auto"))))
    if path.exists():  # The config itself may be in that code page.
        config = merge(read_config(path, code_page), overrides)
    return config, code_page


def read_preset(workflow_folder: Path, name: object) -> dict[str, Any]:
    """The preset's config. It is empty if `name` is None, or is left for the schema to refuse."""
    if not isinstance(name, str):
        return {}
    known = _preset_names(workflow_folder)
    if name not in known:
        hint = suggestion(name, known) or f" Choose from: {', '.join(known)}."
        raise StudyError(f'config: preset is "{name}", which does not exist.{hint}')
    return read_config(workflow_folder / "presets" / f"{name}.yaml")


def _preset_names(workflow_folder: Path) -> list[str]:
    return sorted(path.stem for path in (workflow_folder / "presets").glob("*.yaml"))


def checked_settings(config: Mapping[str, Any], defaults: Mapping[str, Any]) -> Settings:
    return check_config(config, _schema(), defaults)


@cache
def _schema() -> type[Settings]:
    blocks: dict[str, Any] = {name: (declared(name).settings, ...) for name in NAMES}
    return create_model("Config", __base__=Settings, **blocks)


def setting_problems(settings: Settings) -> Iterator[str]:
    """Names of a montage, a method or a feature that does not exist."""
    if problem := montage_problem(settings.montage):
        yield f"config: {problem}"
    named = {"methods": settings.methods, "statistics.primary": settings.statistics.primary}
    for key, names in named.items():
        for name in names:
            if name not in NAMES:
                hint = suggestion(name, NAMES) or f" Choose from: {', '.join(NAMES)}."
                yield f'config: {key} names "{name}", which is not a method.{hint}'
    for name, features in settings.statistics.primary.items():
        if name not in NAMES:
            continue
        known = declared(name).given(getattr(settings, name)).labels
        for feature in features:
            if known and feature not in known:
                hint = suggestion(feature, known) or f" Choose from: {', '.join(known)}."
                yield (
                    f'config: statistics.primary names "{feature}", which is not a feature of '
                    f"{name}.{hint}"
                )


def simulation_problems(
    workflow_folder: Path, settings: Settings, defaults: Mapping[str, Any]
) -> Iterator[str]:
    simulation = settings.simulation
    designs = ["demo", *_preset_names(workflow_folder)]
    if simulation.design not in designs:
        yield f'config: simulation.design is "{simulation.design}". Use {", ".join(designs)}.'
        return
    if simulation.design == "demo":
        design_config = defaults
    else:
        design_config = read_preset(workflow_folder, simulation.design)
    needed = [stage["name"] for stage in design_config["simulation"]["stages"]]
    if sorted(needed) != sorted(stage.name for stage in simulation.stages):
        yield f"config: simulation.stages must be named {', '.join(needed)} for this design."
    for cap in simulation.caps:
        if isinstance(cap, str) and cap not in MNE_NAMES:
            hint = suggestion(cap, MNE_NAMES)
            yield f'config: simulation.caps has "{cap}", which is not a montage of MNE.{hint}'
