"""Every method reports correctly where its windows lie, which sessions and segments rest on."""

from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest
from benchmarks.studies import fit_voltage_maps

from stillwave.methods import NAMES, measure_of, part_of
from stillwave.recording.session import Stretch
from stillwave.recording.subject import Subject
from stillwave.results.features import Places, WindowValues
from stillwave.results.tables import read_table
from stillwave.simulation.brain import rhythm
from support import as_clean, background, method_settings

RATE = 300
# Session, condition, seconds in the clean data, and the start on the file's clock.
LAYOUT = [("pre", "rest", 0, 13.3, 100), ("pre", "rest", 17.1, 30, 117.1)]
LAYOUT += [("pre", "sit", 30, 50, 400), ("post", "sit", 53, 70, 3), ("post", "rest", 70, 90, 20)]
QUICK = {
    "fourier_ica": {"components": 6, "starts": 1},
    "complex_ica": {"band": [8, 13], "components": 4},
    "dynamics": {"subsets": [], "sweep": {"windows": [0.24], "max_windows": 5}},
}


@pytest.mark.parametrize("method", NAMES)
def test_windows_lie_in_and_fill_the_clean_segments_of_their_session(method, step):
    scene = background("biosemi32", RATE, rest=90)
    scene.add("alpha", scene.head.radial_map(80, 180), 25 * rhythm(scene, 10))
    stretches = [
        Stretch(condition, round(a * RATE), round(b * RATE), f"{name}.edf", clock, session=name)
        for name, condition, a, b, clock in LAYOUT
    ]
    eeg = replace(as_clean(scene), stretches=stretches, recorded=stretches)
    settings = method_settings(method, **QUICK.get(method, {}))
    inputs = {}
    if method == "voltage_microstates":
        inputs["maps"] = fit_voltage_maps(step.folder.parent, [eeg], settings)
    import_module(f"stillwave.methods.{method}.analysis").analyse(
        Subject(eeg, inputs=inputs), settings, step
    )

    windows, places = WindowValues.load(step.folder), Places.load(step.folder)
    block = settings.model_dump()
    for names in getattr(part_of(method, "features"), "SHORTCUTS", {}):
        every, few = (measure_of(method, block, wanted)(windows) for wanted in ((), names))
        assert len(few) < len(every)
        assert {f for f in few if f.feature in names} == {f for f in every if f.feature in names}
    homes = np.zeros(len(places.starts), int)
    for name, condition, a, b, clock in LAYOUT:
        inside = (places.sessions == name) & (places.files == f"{name}.edf")
        inside &= (windows.conditions == condition) & (places.starts > clock - 0.01)
        inside &= places.stops < clock + b - a + 0.01
        assert places.starts[inside].min() == pytest.approx(clock, abs=0.01)
        assert places.stops[inside].max() == pytest.approx(clock + b - a, abs=2)
        homes += inside
    assert (homes == 1).all()
    table = read_table(step.folder / "session_features.tsv").query("session == 'post'")
    again = measure_of(method, settings.model_dump())(windows.take(places.by_session()["post"]))
    np.testing.assert_allclose(table["value"], [feature.value for feature in again])
