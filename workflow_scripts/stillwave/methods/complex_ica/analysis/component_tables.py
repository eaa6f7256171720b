"""Write a subject's components: their maps, their matches, and how each fit went."""

from collections.abc import Iterator, Sequence
from itertools import permutations
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from stillwave.methods.complex_ica.analysis.decomposition import BandFit
from stillwave.methods.complex_ica.maps import delay_share, pattern_likeness
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.results.features import CHANNEL_COLUMNS
from stillwave.results.tables import Column, write_table
from stillwave.signals.stft import power

FIT = {
    "variant": Column("complex, real_map or time_domain"),
    "frequency": Column("The band's centre", float, "Hz"),
}
COMPONENT = FIT | {"component": Column("Its rank by power in this variant and band, from 1", int)}
COMPONENT_COLUMNS = COMPONENT | {
    "power": Column("Its power density at the mean electrode", float, "µV²/Hz"),
    "power_share": Column("Its share of the power of the band's components", float),
    "delay_share": Column("The share of its map that no rotation makes real, up to 0.5", float),
}
MAP_COLUMNS = COMPONENT | {
    "channel": CHANNEL_COLUMNS["channel"],
    "real": Column("Real part of the map, for an activation of unit power", float, "µV/√Hz"),
    "imag": Column("Imaginary part. A lower phase means a later arrival", float, "µV/√Hz"),
}
MATCH_COLUMNS = COMPONENT | {
    "other_variant": Column("The variant that was searched"),
    "other_frequency": Column("The band that was searched", float, "Hz"),
    "other_component": Column("The component there whose map is likest", int),
    "likeness": Column("|cos| between the two maps, each less its mean", float),
}
FIT_COLUMNS = FIT | {
    "components": Column("How many were fitted", int),
    "steps": Column("The solver's steps", int),
    "converged": Column("Whether the gradient fell below the tolerance", bool),
    "coherence": Column("Mean |correlation| between activations, on held-out frames", float),
    "amplitude_correlation": Column("The same between their amplitudes", float),
    "chance_coherence": Column("The coherence after shifting the activations apart", float),
    "chance_amplitude_correlation": Column("The amplitude correlation after that shift", float),
}


def write_components(folder: Path, eeg: CleanEEG, bands: Sequence[BandFit]) -> None:
    """The rows of `mixing` and `unmixing` in `maps.npz` are those of `components.tsv`."""
    components = pd.DataFrame(_component_rows(bands))
    write_table(folder / "components.tsv", components, COMPONENT_COLUMNS)
    fits = [fit for band in bands for fit in band.fits.values()]
    mixing = np.vstack([fit.mixing.T for fit in fits]).astype(np.complex64)
    unmixing = np.vstack([fit.unmixing for fit in fits]).astype(np.complex64)
    np.savez(folder / "maps.npz", mixing=mixing, unmixing=unmixing, positions=eeg.positions)
    maps = components.loc[components.index.repeat(len(eeg.channels)), list(COMPONENT)].assign(
        channel=eeg.channels * len(components), real=mixing.real.ravel(), imag=mixing.imag.ravel()
    )
    write_table(folder / "maps.tsv", maps, MAP_COLUMNS)
    write_table(folder / "matches.tsv", _match_rows(bands), MATCH_COLUMNS)
    write_table(folder / "fits.tsv", _fit_rows(bands), FIT_COLUMNS)


def _row(columns: dict[str, Column], *values: Any) -> dict[str, Any]:
    return dict(zip(columns, values, strict=True))


def _component_rows(bands: Sequence[BandFit]) -> Iterator[dict[str, Any]]:
    for band in bands:
        for variant, fit in band.fits.items():
            powers = power(fit.mixing).mean(axis=0)
            measures = zip(powers, powers / powers.sum(), delay_share(fit.mixing), strict=True)
            for number, values in enumerate(measures, 1):
                yield _row(COMPONENT_COLUMNS, variant, band.frequency, number, *values)


def _match_rows(bands: Sequence[BandFit]) -> Iterator[dict[str, Any]]:
    """Each map's likest in the other bands of its variant, and the other variants of its band."""
    maps = {(name, b.frequency): fit.mixing for b in bands for name, fit in b.fits.items()}
    for here, there in permutations(maps, 2):
        if here[0] == there[0] or here[1] == there[1]:
            for number, row in enumerate(pattern_likeness(maps[here], maps[there]).round(4), 1):
                yield _row(MATCH_COLUMNS, *here, number, *there, row.argmax() + 1, row.max())


def _fit_rows(bands: Sequence[BandFit]) -> Iterator[dict[str, Any]]:
    for band in bands:
        for variant, fit in band.fits.items():
            yield _row(
                FIT_COLUMNS,
                *(variant, band.frequency, len(fit.unmixing), fit.steps, fit.converged),
                *band.dependence.get(variant, (np.nan, np.nan)),
                *band.chance.get(variant, (np.nan, np.nan)),
            )
