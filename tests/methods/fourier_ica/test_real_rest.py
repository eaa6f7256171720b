import numpy as np
import pytest
from benchmarks.nuisances import BACK, PEOPLE, band_power, person

from stillwave.methods.fourier_ica.analysis import analyse
from stillwave.recording.subject import Subject
from stillwave.signals.head import posterior
from support import feature_values, method_settings, needs_data


def hidden_rise(participant, decibels):
    """An occipital rhythm rises, and a parietal one falls by as much at the posterior sensors."""
    behind, gain = posterior(participant.eeg.positions), 10 ** (decibels / 20)
    power = 2 * band_power(participant.halves[0][behind], "alpha_level")

    def source(angles, hertz):
        wave = participant.wave(participant.field(angles), hertz)
        return wave * np.sqrt(power / np.mean(wave[behind] ** 2))

    return tuple(
        half + rising * source(BACK, 10) + falling * source((45, 160), 10.3)
        for half, rising, falling in zip(participant.halves, (1, gain), (gain, 1), strict=True)
    )


@needs_data
@pytest.mark.slow
def test_the_blend_recovers_a_rise_that_the_sensors_hide(step):
    changes = []
    for participant in map(person, PEOPLE):
        analyse(
            Subject(participant.joined(hidden_rise(participant, 2.5))),
            method_settings("fourier_ica"),
            step,
        )
        values = feature_values(step.folder)
        names = ("alpha_blend", "sensor_alpha_area")
        changes.append([values["changed", name] - values["plain", name] for name in names])
    print(np.mean(changes, axis=0))
    assert np.mean(changes, axis=0) == pytest.approx([2.5, 0], abs=0.5)
