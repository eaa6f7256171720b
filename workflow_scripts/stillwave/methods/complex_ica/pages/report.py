"""What the report shows of complex ICA."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from stillwave.drawing.complex_maps import Cycle
from stillwave.drawing.findings import finding
from stillwave.drawing.numbers import counted
from stillwave.drawing.parts import Part, Picture, Table
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.complex_ica.declaration import METHOD
from stillwave.methods.complex_ica.pages.figures import (
    ALPHA_FRACTIONS,
    alpha_fractions,
    delay_by_band,
    dependence_by_band,
)
from stillwave.methods.complex_ica.pages.map_figures import four_views, magnitudes
from stillwave.methods.complex_ica.pages.saved import VARIANT_NAMES, SavedComponents, matches_of
from stillwave.methods.complex_ica.pages.saved_trials import SavedTrials
from stillwave.methods.complex_ica.pages.trial_figures import erp_panels
from stillwave.results.significance import LEVEL
from stillwave.results.tables import read_table
from stillwave.study.contrasts import contrast_name

SHOWN = 6
MAX_BANDS = 20
INTRODUCTION = (
    "Complex ICA finds components whose rhythm can reach the electrodes with different phase "
    "delays, as a travelling wave does. The measures of those delays are Stillwave's own, and not "
    "from the method's paper. A component's delay fraction is 0 for a standing wave and at most "
    "0.5 for a travelling one. The alpha delay fraction also changes with alpha power alone: it "
    "falls when a standing rhythm grows. So does the excess fraction, which subtracts the value "
    "for surrogate data in which no source travels. To judge a change in travelling waves, read "
    "travelling-wave alpha power (alpha_delayed_excess) instead. It is the phase-delayed alpha "
    "power in dB relative to that surrogate."
)
ALPHA_CAPTION = (
    "The alpha delay fraction in each condition: in the EEG, in surrogate data in which no source "
    "travels, and their difference (alpha_excess_share). Each line is a participant. A change "
    "that also appears in the surrogate is not evidence of travelling waves."
)
DELAY_CAPTION = (
    "The delay fraction in each frequency band, averaged over components and weighted by their "
    "power. Dashed lines show surrogate data in which no source travels. Only values well above "
    "the surrogate suggest travelling waves. Where the surrogate is high, both are mostly noise."
)
DEPENDENCE_CAPTION = (
    "Residual dependence between pairs of ICA components for each kind of ICA, measured on data "
    "held out of the fit. Lower values mean more independent components. The grey area is the "
    "chance level."
)
WATCHING = (
    "Over one cycle (press Play in the report), a standing wave fades and reverses its polarity, "
    "whereas a travelling wave moves over the scalp."
)
FRACTIONS = "{power_share:.0%} of power\ndelay fraction {delay_share:.2f}"


def subject_parts(folder: Path, view: View) -> Iterator[Part]:
    if not (folder / "delays.tsv").exists():
        return
    saved = SavedComponents.load(folder)
    yield Picture(delay_by_band(read_table(folder / "delays.tsv"), view), DELAY_CAPTION)
    leaders = saved.complex.drop_duplicates("frequency").sort_values("frequency")
    yield Cycle(
        saved.titled(leaders, "{frequency:.3g} Hz, IC {component}\n" + FRACTIONS),
        f"The ICA component (IC) with the most phase-delayed power in each band. {WATCHING} "
        "If a band's delay fraction is no higher than its surrogate's, the movement is noise.",
    )
    yield from _alpha_band(folder, saved)
    fits = read_table(folder / "fits.tsv")
    if fits["coherence"].notna().any():
        yield Picture(dependence_by_band(fits), DEPENDENCE_CAPTION)
    for path in sorted(folder.glob("erp_images_*.npz")):
        yield _trials(SavedTrials.load(path), saved)
    ended = {True: "yes", False: "no"}
    rows = [
        [
            f"{fit.frequency:.3g}",
            VARIANT_NAMES[fit.variant],
            str(fit.components),
            str(fit.steps),
            ended[fit.converged],
        ]
        for fit in fits.itertuples()
    ]
    header = ["Band (Hz)", "Kind of ICA", "Components", "Iterations", "Converged"]
    yield Table("Convergence of each fit", header, rows, folded=True)


def _alpha_band(folder: Path, saved: SavedComponents) -> Iterator[Part]:
    leader = saved.alpha.iloc[0]
    band = f"{leader['frequency']:.3g} Hz"
    strongest = saved.alpha.sort_values("component").head(SHOWN)
    yield Cycle(
        saved.titled(strongest, "IC {component}\n" + FRACTIONS),
        f"Topographies of the strongest ICA components at {band}, over one cycle.",
    )
    matched = saved.find(matches_of(folder, leader))
    variants = matched[matched["frequency"] == leader["frequency"]]
    variants = variants.assign(kind=variants["variant"].map(VARIANT_NAMES))
    yield Picture(
        four_views(saved.titled(variants, "{kind}\nr = {likeness:.2f}")),
        f"Component {leader['component']}, which has the most phase-delayed power at {band}, "
        "beside the best-matching component from each other kind of ICA. The rhythm arrives later "
        "where the phase is lower. r is the spatial correlation with the complex map, from 0 to 1.",
    )
    bands = matched[(matched["variant"] == "complex") & (matched["frequency"] > 0)]
    if len(bands) > 1:
        title = "{frequency:.3g} Hz\nr = {likeness:.2f}"
        yield Picture(
            magnitudes(saved.titled(bands.head(MAX_BANDS), title)),
            f"The magnitude of the map that best matches component {leader['component']} at "
            f"{band}, in each frequency band. r is their spatial correlation.",
        )


def _trials(trials: SavedTrials, saved: SavedComponents) -> Picture:
    # At 0 Hz a phase is only a sign, so that band is the last choice.
    ranked = trials.time_courses.query("variant == 'complex'")
    ranked = ranked.assign(real=ranked["frequency"] == 0)
    frequency = ranked.sort_values(["real", "itc"], ascending=[True, False])["frequency"].iloc[0]
    return Picture(
        erp_panels(list(trials.views(frequency, saved).values()), trials.images),
        f"ERP images for {trials.images['condition']}, at {frequency:.3g} Hz: the complex ICA "
        "component (IC) that is most strongly phase-locked to the events, and its best match from "
        "each other kind of ICA. From the top, the rows show the map's magnitude and imaginary "
        "part relative to its peak, single-trial power, mean power, single-trial phase and "
        "inter-trial coherence (ITC). Power is relative to the component's mean. The dashed line "
        f"is the ITC at p = {LEVEL}, uncorrected. {trials.order}",
    )


def _excess_findings(tests: pd.DataFrame, view: View) -> Iterator[str]:
    rows = tests.query("feature == 'alpha_excess_share' and test == 'paired_t'")
    for pair in view.contrasts:
        for test in rows[rows["contrast"] == contrast_name(pair)].itertuples():
            yield finding(test, METHOD.labels[test.feature], "1", *pair)


def study_parts(results: MethodResults, view: View) -> Iterator[Part]:
    caption = " ".join([ALPHA_CAPTION, *_excess_findings(results.tests, view)])
    fractions = results.features[results.features["feature"].isin(list(ALPHA_FRACTIONS))]
    yield Picture(alpha_fractions(fractions, view), caption, fractions, "alpha delay fraction")
    delays = results.stacked("delays.tsv")
    yield Picture(
        delay_by_band(delays, view),
        f"{DELAY_CAPTION} Bold lines are group means, and faint lines are single participants.",
        delays,
        "delay fraction by band",
    )
    maps = []
    for subject, folder in results.folders.items():
        saved = SavedComponents.load(folder)
        [(title, image)] = saved.titled(saved.alpha.head(1), "{frequency:.3g} Hz\n" + FRACTIONS)
        maps.append((f"{subject}, {title}", image))
    yield Cycle(
        maps,
        "The topography of each participant's alpha component with the most phase-delayed power. "
        f"{WATCHING}",
        "alpha component topographies",
    )
    fits = results.stacked("fits.tsv").dropna(subset="coherence")
    if len(fits):
        participants = counted(fits["subject"].nunique(), "participant")
        yield Picture(
            dependence_by_band(fits),
            f"{DEPENDENCE_CAPTION} Values are means over {participants}.",
            fits,
            "residual dependence",
        )
