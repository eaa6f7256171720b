"""The parts of a participant's page on which a click overrides the cleaning."""

import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.colors import to_hex
from matplotlib.image import imsave

from stillwave.drawing.parts import Choice
from stillwave.drawing.style import UNSIGNED
from stillwave.recording.labels import same_electrode
from stillwave.report.html import as_png, data_url
from stillwave.report.subject.cleaning_figures import SHEET_COLUMNS, Overview, component_sheet
from stillwave.results.matching import meant_component
from stillwave.results.status import write_whole
from stillwave.study.component_maps import map_text
from stillwave.study.review import EITHER, ON_THE_CLOCK, Decision

OLD_NAMES = ("T3", "T4", "T5", "T6", "T7", "T8", "P7", "P8")
MAX_LABELS, TICKS = 19, (0, 0.25, 0.5, 0.75, 1)


@dataclass(frozen=True)
class Item:
    """Something that the cleaning judged. `left` and `width` place a segment, in percent."""

    choice: Choice
    about: str
    left: float = 0
    width: float = 0
    colour: str = ""


@dataclass(frozen=True)
class Glance:
    """A page part: electrodes by time, in `images` of before and after.

    `labels` and `ticks` are each a place in percent and a text. `scale` is the colours, and what
    their ends mean in µV.
    """

    images: dict[str, str]
    channels: list[Item]
    stretches: list[Item]
    labels: list[tuple[float, str]]
    ticks: list[tuple[float, str]]
    colours: dict[str, str]
    scale: tuple[list[str], float, float]


@dataclass(frozen=True)
class Components:
    """A page part. `sheet` is one image with a panel for each item."""

    items: list[Item]
    sheet: str
    top_hertz: float
    columns: int = SHEET_COLUMNS


def _reverse(text: str, is_removed: bool, aliases: Sequence[str] = (), **about: Any) -> Choice:
    return Choice(text, Decision(decision="keep" if is_removed else "remove", **about), aliases)


def glance(
    overview: Overview, channels: pd.DataFrame, stretches: pd.DataFrame, colours: Mapping[str, str]
) -> Glance:
    """From one session's overview, and its rows of `channels.tsv` and `stretches.tsv`."""
    order = np.argsort(-overview["positions"][:, 1], kind="stable")
    names, amplitudes = overview["channels"][order].tolist(), overview["amplitudes"][:, order]
    usual = float(np.nanmedian(amplitudes[1])) or 1
    low, high = usual / 4, usual * 8
    images = {}
    for stage, values in zip(("Before", "After"), amplitudes, strict=True):
        png, levels = io.BytesIO(), np.log(np.maximum(values, low))
        imsave(png, levels, np.log(low), np.log(high), UNSIGNED, format="png")
        images[stage] = data_url(png.getvalue())
    rows = {row.name: row for row in channels.query("type == 'eeg'").itertuples()}
    step = -(-len(names) // MAX_LABELS)
    labels = [(100 * (n + 0.5) / len(names), names[n]) for n in range(0, len(names), step)]

    seconds = (stretches["stop"] - stretches["start"]).to_numpy()
    edges = np.r_[0, np.cumsum(seconds)] / seconds.sum()
    homes = np.minimum(np.searchsorted(edges, TICKS, side="right"), len(seconds)) - 1
    times = stretches["start"].to_numpy()[homes] + (TICKS - edges[homes]) * seconds.sum()
    placed = zip(stretches.itertuples(), 100 * edges, 100 * np.diff(edges), strict=False)
    return Glance(
        images=images,
        channels=[_channel(rows[name]) for name in names],
        stretches=[_stretch(row, left, width, colours) for row, left, width in placed],
        labels=labels,
        ticks=[(100 * place, f"{time:.0f} s") for place, time in zip(TICKS, times, strict=True)],
        colours={name: colours[name] for name in stretches["condition"].unique()},
        scale=([to_hex(c) for c in colormaps[UNSIGNED](np.linspace(0, 1, 9))], low, high),
    )


def _channel(row: Any) -> Item:
    aliases = [row.label, *(name for name in OLD_NAMES if same_electrode(name, row.name))]
    is_bad = row.status == "bad"
    about = {"session": row.session, "name": row.name}
    choice = _reverse(
        row.name, is_bad, [a for a in aliases if pd.notna(a)], kind="channel", **about
    )
    return Item(choice, f"{row.name}: {row.status}" + (f", {row.reason}" if is_bad else ""))


def _stretch(row: Any, left: float, width: float, colours: Mapping[str, str]) -> Item:
    about = {"session": row.session, "name": row.file, "start": row.start, "stop": row.stop}
    choice = _reverse("", row.status == "bad", kind="stretch", fit=ON_THE_CLOCK, **about)
    words = f"{row.condition}, {row.start:.1f} to {row.stop:.1f} s of {row.file}: {row.status}"
    return Item(choice, words, round(left, 4), round(width, 4), colours[row.condition])


def component_choices(
    overview: Overview, components: pd.DataFrame, decisions: Sequence[Decision]
) -> list[Choice]:
    """For each of one session's components, its reversal."""
    good = overview["good"]
    session, fit = components[["session", "fit"]].iloc[0]
    channels, maps = overview["channels"][good].tolist(), overview["component_maps"][good]
    earlier = [d for d in decisions if (d.kind, d.session) == ("component", session)]
    meant = {f"{d.name} {d.fit}": meant_component(d, fit, maps, channels) for d in earlier}
    choices = []
    for index, row in enumerate(components.itertuples()):
        text = f"{row.component} · {row.label.replace('_', ' ')} {row.probability:.2f}"
        about = {
            "name": str(row.component),
            "fit": fit,
            "map": map_text(channels, list(maps[:, index])),
        }
        aliases = [name for name, column in meant.items() if column == index]
        choices.append(
            _reverse(text, row.removed, aliases, kind="component", session=session, **about)
        )
    return choices


def component_cards(
    overview: Overview, components: pd.DataFrame, decisions: Sequence[Decision]
) -> Components:
    choices = component_choices(overview, components, decisions)
    items = [
        Item(choice, f"ICA component {choice.text}. Evidence: {reason}")
        for choice, reason in zip(choices, components["reason"], strict=True)
    ]
    return Components(items, as_png(component_sheet(overview)), overview["frequencies"][-1])


def review_of(decisions: Sequence[Decision]) -> dict[str, Any]:
    """The participant's rows as the run read them, and the choices to keep or exclude them."""
    whole = {word: Decision(kind="subject", decision=word) for word in EITHER}
    return {"earlier": decisions, **whole}


def name_review_file(results: Path, name: str | None) -> None:
    """Tell all participants' pages which file the study has, without drawing them again."""
    write_whole(results / "review_file.js", f"window.reviewFile = {json.dumps(name)};\n")
