import numpy as np
import pytest

from stillwave.methods.microstates.analysis import analyse
from stillwave.recording.subject import Subject
from stillwave.results.tables import read_table
from stillwave.signals.head import degrees_between, place
from stillwave.simulation.brain import rhythm
from support import as_clean, background, feature_values, method_settings


@pytest.mark.parametrize("angles", [(85, 180), (45, 0), (45, 90), (0, 0)])
def test_a_planted_source_is_found_where_it_is(step, angles):
    scene = background(rate=250, rest=44)
    scene.add("alpha", scene.head.radial_map(*angles), 25 * rhythm(scene, 10))
    eeg = as_clean(scene)
    analyse(Subject(eeg), method_settings("microstates", min_epochs=5), step)
    sites = [
        eeg.channels.index(name) for name in read_table(step.folder / "segments.tsv")["highest"]
    ]
    assert np.mean(degrees_between(place(*angles), eeg.positions[sites]) < 30) > 0.75
    values = feature_values(step.folder)
    # The centre of a broad map lies inward of its peak.
    forward = place(*angles)[1]
    least, most = sorted([forward / 2, forward])
    assert least - 0.1 < values["rest", "alpha_forwardness"] < most + 0.1
    assert values["rest", "relative_duration"] == pytest.approx(1, abs=0.3)
