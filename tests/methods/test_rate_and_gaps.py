"""The methods that rest on a library see neither the recording's rate nor what lies in its gaps."""

from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest
from benchmarks.studies import fit_voltage_maps
from scipy import signal

from stillwave.methods import NAMES, declared
from stillwave.recording.session import Stretch
from stillwave.recording.subject import Subject
from stillwave.simulation.brain import rhythm
from support import as_clean, background, feature_values, method_settings

each_method = pytest.mark.parametrize("method", [m for m in NAMES if declared(m).libraries])


def recording(rate, spans):
    scene = background("biosemi16", 500, rest=40)
    field = scene.head.radial_map(80, 180) + 1j * scene.head.radial_map(20, 0)
    scene.data[:] += np.outer(field, 25 * rhythm(scene, 10)).real
    eeg = as_clean(scene)
    stretches = [Stretch("rest", a * rate, b * rate, "a.edf", a) for a, b in spans]
    data = signal.resample_poly(eeg.data, rate, 500, axis=1)
    return replace(eeg, data=data, rate=rate, stretches=stretches, recorded=stretches)


def measured(method, step, *recordings):
    settings = method_settings(method)
    inputs = {}
    if method == "voltage_microstates":
        inputs["maps"] = fit_voltage_maps(step.folder.parent, recordings[:1], settings)
    for eeg in recordings:
        import_module(f"stillwave.methods.{method}.analysis").analyse(
            Subject(eeg, inputs=inputs), settings, step
        )
        yield feature_values(step.folder)


@each_method
def test_the_rate_plays_no_part(method, step):
    first, *others = measured(method, step, *(recording(r, [(0, 40)]) for r in (500, 128, 1024)))
    for other in others:
        assert other == pytest.approx(first, rel=0.03, abs=0.015)
        primary = "rest", declared(method).primary[0]
        assert other[primary] == pytest.approx(first[primary], rel=0.01)


@each_method
def test_what_lies_between_the_clean_segments_plays_no_part(method, step):
    eeg = recording(250, [(0, 13), (15, 20), (21, 28), (29, 40)])
    contaminated = np.full_like(eeg.data, 1e4)
    for stretch in eeg.stretches:
        contaminated[:, stretch.start : stretch.stop] = eeg.data[:, stretch.start : stretch.stop]
    first, second = measured(method, step, eeg, replace(eeg, data=contaminated))
    assert first == second
