"""Work out each robustness variant's whole settings, and check them like the study's."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from stillwave.errors import StudyError
from stillwave.methods import NAMES, declared
from stillwave.planning.checked_config import checked_settings, read_preset
from stillwave.planning.variants import variant_change, variant_sets
from stillwave.study.config import merge
from stillwave.study.settings.robustness import Variant
from stillwave.study.settings.whole import Settings


def checked_variants(
    workflow_folder: Path, settings: Settings, defaults: Mapping[str, Any]
) -> tuple[dict[str, Settings], dict[str, str]]:
    """The variants that differ from the study, and the reason for each excluded default one."""
    config = settings.model_dump(mode="json")
    default_blocks = {name: defaults[name] for name in NAMES if name in settings.methods}
    published_blocks = {
        name: merge(block, read_preset(workflow_folder, declared(name).preset).get(name, {}))
        for name, block in default_blocks.items()
    }
    blocks = {"default": default_blocks, "published": published_blocks}
    built_in = [Variant(**variant) for variant in defaults["robustness"]["variants"]]

    def blocks_in_use(chosen: Settings) -> list[object]:
        return [getattr(chosen, block) for block in ("clean", *default_blocks)]

    variants: dict[str, Settings] = {}
    excluded: dict[str, str] = {}
    for parts in variant_sets(settings.robustness.variants, settings.robustness.crossed):
        name = "+".join(part.name for part in parts)
        change = variant_change(parts, blocks)
        place = f"config: robustness variant {name}:"
        for key in change:
            if key not in ("clean", *NAMES):
                raise StudyError(f'{place} it sets "{key}". Set only clean and methods\' blocks.')
        try:
            variant = checked_settings(merge(config, change), defaults)
        except StudyError as error:
            reasons = [problem.removeprefix("config: ") for problem in error.problems]
            # Smaller sets come first, so the user's variants have passed by themselves.
            if not any(part in built_in for part in parts):
                raise StudyError(*(f"{place} {reason}" for reason in reasons)) from None
            excluded[name] = " ".join(reasons)
            continue
        earlier = [blocks_in_use(chosen) for chosen in (settings, *variants.values())]
        if blocks_in_use(variant) not in earlier:
            variants[name] = variant
    return variants, excluded
