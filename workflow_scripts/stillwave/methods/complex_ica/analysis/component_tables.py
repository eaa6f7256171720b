"""Write a participant's components: their maps, their matches, and how each fit went."""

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
    "variant": Column("The kind of ICA: complex, real_map or time_domain"),
    "frequency": Column("The band's centre frequency", float, "Hz"),
}
COMPONENT = FIT | {
    "component": Column("The component's number. 1 is the strongest of its variant and band", int)
}
COMPONENT_COLUMNS = COMPONENT | {
    "power": Column("The component's PSD, averaged over electrodes", float, "µV²/Hz"),
    "power_share": Column("Its proportion of the total power of the band's components", float),
    "delay_share": Column(
        "Delay fraction: the proportion of the map's power that is due to phase delays, 0 to 0.5",
        float,
    ),
}
MAP_COLUMNS = COMPONENT | {
    "channel": CHANNEL_COLUMNS["channel"],
    "real": Column("Real part of the map, for an activation of unit power", float, "µV/√Hz"),
    "imag": Column("Imaginary part. A lower phase means a later arrival", float, "µV/√Hz"),
}
MATCH_COLUMNS = COMPONENT | {
    "other_variant": Column("The variant in which a match was sought"),
    "other_frequency": Column("The band in which a match was sought", float, "Hz"),
    "other_component": Column("The best-matching component of that variant and band", int),
    "likeness": Column("Spatial correlation (|cos|) of the two average-referenced maps", float),
}
FIT_COLUMNS = FIT | {
    "components": Column("The number of components fitted", int),
    "steps": Column("The number of iterations", int),
    "converged": Column("Whether the gradient fell below the tolerance", bool),
    "coherence": Column("Mean absolute correlation between activations, on held-out frames", float),
    "amplitude_correlation": Column("Mean absolute correlation between their amplitudes", float),
    "chance_coherence": Column("Chance level of the coherence, from time-shifted data", float),
    "chance_amplitude_correlation": Column("Chance level of the amplitude correlation", float),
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
    """Each map's best match in its variant's other bands, and in its band's other variants."""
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
