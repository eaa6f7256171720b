"""What the report shows of the gamma waves."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray
from stillwave.drawing.numbers import counted, number
from stillwave.drawing.parts import Part, Picture, Table
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.gamma_waves.pages.figures import (
    breath_raster,
    overlaid_waves,
    rate_maps,
    rates_against_chance,
    roc_curves,
)
from stillwave.methods.gamma_waves.pages.saved import (
    VIEWS,
    by_view,
    highest_rate_row,
    kept_sources,
    load_positions,
    load_shapes,
)
from stillwave.results.tables import read_table

SHOWN_SOURCES, SHOWN_SUBJECTS = 3, 12
CAUTION = (
    "The jaw and temporal muscles also produce sharp waves, and they are active during humming. "
    "Scalp EEG cannot show whether the waves come from the brain. A flat PSD, a focal topography "
    "and ICLabel's classification can suggest muscle, but their absence does not prove a "
    "cortical origin."
)
PUBLISHED_RATE = (
    "As in the paper, sources were selected without a test against chance. Noise alone can meet "
    "the published criteria, and it adds several waves per second in a condition that merely has "
    "a higher amplitude, for example because the jaw is tense. A difference in the uncorrected "
    "rate, or in its topography, is therefore not evidence of gamma waves. Use the rate above "
    "chance (`excess_rate`) instead."
)
INTRODUCTION = (
    "Paroxysmal gamma waves are sharp biphasic waves that occur in trains. Each participant's EEG "
    "was separated into sources by SOBI, the waves were detected by their shape, and sources with "
    "enough waves were selected. The paroxysmal gamma wave rate (above chance) is Stillwave's own "
    "measure: the rate in the strongest selected source minus the rate expected from noise. A "
    f"participant with no selected source has a rate of 0, which is a normal result. {CAUTION}"
)


def subject_parts(folder: Path, view: View) -> Iterator[Part]:
    if not (folder / "features.tsv").exists():
        return
    kept = kept_sources(read_table(folder / "sources.tsv"))
    rates = read_table(folder / "source_rates.tsv")
    yield Picture(
        rates_against_chance(rates[rates["phase"].isna()], list(kept["source"]), view),
        "The wave rate of each SOBI source in each condition (dots). Black dashes show the rate "
        "expected by chance, estimated from phase-randomised surrogates and from the "
        "polarity-inverted source. Selected sources are shaded grey.",
    )
    if len(kept):
        yield _evidence(kept)
        yield CAUTION
        yield _rates(rates[rates["source"].isin(kept["source"])])
        yield from _waves(folder, list(kept["source"][:SHOWN_SOURCES]), "this participant")
        yield from _maps(folder)
    if (folder / "roc.tsv").exists():
        yield Picture(
            roc_curves(read_table(folder / "roc.tsv")),
            "ROC curves of the three detectors, obtained by varying the amplitude threshold. They "
            "were tested on marked waves that were not used for training. A curve nearer the top "
            "left corner is better.",
        )


def study_parts(results: MethodResults, view: View) -> Iterator[Part]:
    kept = kept_sources(results.stacked("sources.tsv")).sort_values("subject", kind="stable")
    subjects = list(kept["subject"].unique())
    analysed = counted(len(results.folders), "participant")
    yield f"At least one source of gamma waves was selected in {len(subjects)} of {analysed}."
    if not subjects:
        return
    if results.settings.selection.times_chance is None:
        yield PUBLISHED_RATE
    yield _evidence(kept)
    rates = results.stacked("source_rates.tsv").merge(
        kept[kept["strongest"]][["subject", "source"]]
    )
    yield _rates(rates)
    rows = []
    plotted = []
    for subject in subjects[:SHOWN_SUBJECTS]:
        folder = results.folders[subject]
        condition = highest_rate_row(rates[rates["subject"] == subject])["condition"]
        electrode_rates = read_table(folder / "rates.tsv")
        electrode_rates = electrode_rates[electrode_rates["condition"] == condition]
        rows.append((f"{subject}\n{condition}", by_view(electrode_rates), load_positions(folder)))
        plotted.append(electrode_rates.assign(subject=subject))
    yield Picture(
        rate_maps(rows, list(VIEWS.values())),
        f"Topographies of the wave rate for {counted(len(rows), 'participant')} with a selected "
        "source, each in the condition with their highest rate. The columns show the recorded EEG "
        "and the back-projection of the strongest source, of all selected sources, and of the "
        "waves in each cluster. Cluster 1 has the steeper waves. All maps are on one scale.",
        pd.concat(plotted),
        name="wave rate topographies",
    )
    best = highest_rate_row(rates)
    participant = f"participant {best['subject']}"
    yield (
        f"The example below is {participant}, who had the highest rate. The other participants' "
        "waves are shown on their own pages."
    )
    yield from _waves(results.folders[best["subject"]], [best["source"]], participant)


def _table(
    caption: str, rows: pd.DataFrame, columns: dict[str, pd.Series], *, folded: bool
) -> Table:
    """The first columns are the participant, if the rows have one, and the source."""
    headers = {"subject": "Participant", "source": "Source"}
    leading = {header: rows[name].astype(str) for name, header in headers.items() if name in rows}
    cells = pd.DataFrame(leading | columns)
    return Table(caption, list(cells), cells.to_numpy().tolist(), folded=folded)


def _evidence(kept: pd.DataFrame) -> Table:
    origins = list(map(_likely_origin, kept["likely_muscle"], kept["likely_heart"]))
    columns = {
        "Peak electrode": kept["channel"],
        "Spectral slope": kept["spectral_slope"].map(number),
        "Focality": kept["focality"].map(number),
        "ICLabel class": kept["iclabel"].fillna("n/a"),
        "Muscle probability": kept["muscle_probability"].map(_two_places),
        "Cardiac phase locking": kept["heart_locking"].map(_two_places),
        "Likely origin": pd.Series(origins, kept.index),
    }
    caption = (
        "The selected sources and their likely origin. A spectral slope near 0 suggests muscle, as "
        "does a focality near 1 (the proportion of the topography's power within 25° of its peak)"
    )
    return _table(caption, kept, columns, folded=False)


def _likely_origin(muscle: bool, heart: bool) -> str:
    if muscle and heart:
        return "muscle and heart"
    if muscle:
        return "muscle"
    return "heart" if heart else "undetermined"


def _rates(rates: pd.DataFrame) -> Table:
    columns = {
        "Condition": rates["condition"],
        "Breathing phase": rates["phase"].fillna("all"),
        "Duration (s)": rates["seconds"].map("{:.0f}".format),
        "Wave rate": rates["rate"].map(_two_places),
        "Surrogate rate": rates["surrogate_rate"].map(_two_places),
        "Inverted-polarity rate": rates["inverted_rate"].map(_two_places),
    }
    caption = "Wave rates (waves/s) and their two controls, by condition and breathing phase"
    return _table(caption, rates, columns, folded=len(rates) > 16)


def _two_places(value: float) -> str:
    return f"{value:.2f}" if np.isfinite(value) else "n/a"


def _waves(folder: Path, shown: Sequence[int], participant: str) -> Iterator[Part]:
    waves = read_table(folder / "waves.tsv")
    breaths = read_table(folder / "breaths.tsv")
    shapes = load_shapes(folder)
    yield Picture(
        overlaid_waves(shapes, waves, shown),
        f"Gamma waves of {participant}. Left: the source's topography at the main peak. Right: a "
        "sample of its waves in each cluster (thin lines) and their median (thick line), after the "
        "detector's filters. Large deflections far from 0 ms are neighbouring waves in the train. "
        "K-means always gives two clusters, even if the waves are of one kind.",
        _plotted_shapes(shapes, waves, shown),
        name="example waveforms",
    )
    for condition, condition_breaths in breaths.groupby("condition"):
        ticks = waves[waves["source"] == shown[0]]
        yield Picture(
            breath_raster(ticks, condition_breaths),
            f"The timing of the waves within each breath, for {participant} in {condition}. Each "
            f"row is one breath, and each tick is one wave of source {shown[0]}.",
            pd.concat(
                [
                    condition_breaths.assign(mark="breath"),
                    ticks[["file", "time"]].assign(mark="wave"),
                ]
            ),
            name=f"example waves by breath {condition}",
        )


def _plotted_shapes(
    shapes: Mapping[str, FloatArray], waves: pd.DataFrame, shown: Sequence[int]
) -> pd.DataFrame:
    """Each sampled wave's trace, and then each source's topography."""
    traces = pd.DataFrame(shapes["traces"], columns=(1000 * shapes["times"]).round(3))
    about = waves.iloc[shapes["rows"]][["source", "cluster", "time"]]
    traces.index = pd.MultiIndex.from_frame(about)
    parts = [
        traces.melt(
            var_name="milliseconds", value_name="microvolts", ignore_index=False
        ).reset_index()
    ]
    sites = pd.DataFrame(shapes["positions"], columns=["x", "y", "z"])
    parts += [
        sites.assign(source=s, weight=m)
        for s, m in zip(shapes["sources"], shapes["maps"], strict=True)
    ]
    table = pd.concat(parts).astype({"milliseconds": float})
    return table[table["source"].isin(shown)]


def _maps(folder: Path) -> Iterator[Part]:
    positions = load_positions(folder)
    rows = [
        (str(condition), by_view(electrode_rates), positions)
        for condition, electrode_rates in read_table(folder / "rates.tsv").groupby("condition")
    ]
    if (folder / "phase_rates.tsv").exists():
        by_phase = read_table(folder / "phase_rates.tsv").groupby(["condition", "phase"])
        rows += [
            (",\n".join(key), by_view(electrode_rates), positions)
            for key, electrode_rates in by_phase
        ]
    yield Picture(
        rate_maps(sorted(rows, key=lambda row: row[0]), list(VIEWS.values())),
        "Topographies of the wave rate, by condition and breathing phase. The first column shows "
        "the recorded EEG, and the others show sources back-projected to the scalp. A wave is "
        "counted at an electrode if it is large enough relative to the SD of the EEG recorded "
        "there. All maps are on one scale.",
    )
