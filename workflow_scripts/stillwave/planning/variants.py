"""The settings that `robustness` tries, and which steps they share."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

from stillwave.study.config import merge
from stillwave.study.settings import ApplySettings, PrepareSettings, Variant

Config = Mapping[str, Any]
CLEANING = ("prepare", "artifact_ica", "clean")


def variant_changes(
    variants: list[Variant], crossed: bool, blocks: Mapping[str, Config]
) -> dict[str, dict[str, Any]]:
    """What each variant lays over the study's config.

    `blocks` has the methods' whole blocks as `published` and as `default`.
    """
    single = {v.name: merge(blocks.get(v.methods or "", {}), v.set) for v in variants}
    changes = {}
    for size in range(1, len(variants) + 1 if crossed else 2):
        for chosen in combinations(variants, size):
            if sum(variant.methods is not None for variant in chosen) < 2:
                change: dict[str, Any] = {}
                for variant in sorted(chosen, key=lambda variant: variant.methods is None):
                    change = merge(change, single[variant.name])
                changes["+".join(variant.name for variant in chosen)] = change
    return changes


def step_settings(config: Config, step: str) -> Any:
    """Only what the step reads, so that no other setting reruns it."""
    clean = config["clean"]
    if step == "artifact_ica":
        return clean["ica"]
    if step in CLEANING:
        model = PrepareSettings if step == "prepare" else ApplySettings
        return {key: clean[key] for key in model.model_fields}
    return config[step]


def owner(configs: Mapping[str, Config], variant: str, step: str) -> str:
    """The first of `configs` that equals the variant in this step and in all before it."""
    chain = CLEANING[: CLEANING.index(step) + 1] if step in CLEANING else (*CLEANING, step)
    wanted = [step_settings(configs[variant], part) for part in chain]
    return next(
        name
        for name, config in configs.items()
        if [step_settings(config, part) for part in chain] == wanted
    )
