"""Matches by map, judged by the components' time courses, which the matching never sees."""

import numpy as np
import pytest

from stillwave.cleaning.channel_table import good_channels
from stillwave.cleaning.flagging.subject import prepared_sessions
from stillwave.cleaning.ica.subject import fit_session
from stillwave.cleaning.marks import Marks
from stillwave.results.matching import is_unambiguous, spatial_correlations
from stillwave.results.step import Step
from stillwave.study.component_maps import map_text, parse_map
from stillwave.study.recordings import Row
from stillwave.study.settings.cleaning import IcaSettings
from support import DATA, DEFAULTS, clean, eegmat_rows, eegmmidb_rows, needs_data


def people():
    for number in (16, 22, 2, 4, 6, 8):
        files = {state: f"{DATA}/mumtaz/HS{number}{state}.edf" for state in ("EC", "EO")}
        yield [Row(subject="1", condition=state, file=file) for state, file in files.items()]
    yield from map(eegmmidb_rows, (1, 2, 3))
    yield from map(eegmat_rows, range(0, 12, 2))


def fit(session, good, seed, folder):
    marks = Marks.load(folder / "prepare", session.name)
    settings = IcaSettings(**DEFAULTS["clean"]["ica"])
    ica = fit_session(session, good, marks, None, settings, Step(folder, seed))
    samples = np.hstack([session.eeg[:, a:b] for a, b in session.timeline.clean_segments()])
    return np.array(session.channels)[good], ica.mixing[good], ica.unmixing @ samples[:, ::4]


def outcomes(old, new):
    """For each old component: the match is `right`, `wrong` or `refused`."""
    (old_names, old_maps, old_courses), (names, maps, courses) = old, new
    for weights, course in zip(old_maps.T, old_courses, strict=True):
        spatial = spatial_correlations(parse_map(map_text(old_names, weights)), maps, names)
        truth = np.abs(np.corrcoef(course, courses)[0, 1:]).argmax()
        if is_unambiguous(*np.sort(spatial)[::-1][:2]):
            yield "right" if spatial.argmax() == truth else "wrong"
        else:
            yield "refused"


@needs_data
@pytest.mark.slow
def test_a_match_is_the_component_with_the_nearest_time_course(tmp_path):
    by_change = {"another seed": [], "one electrode fewer": []}
    for index, rows in enumerate(people()):
        clean(folder := tmp_path / str(index), rows, ica={"algorithm": None})
        ((session, _),) = prepared_sessions(folder / "prepare", folder)
        good = good_channels(folder / "prepare", session)
        fewer = good & (np.cumsum(good) != 6)
        old = fit(session, good, 0, folder)
        by_change["another seed"] += outcomes(old, fit(session, good, 1, folder))
        by_change["one electrode fewer"] += outcomes(old, fit(session, fewer, 0, folder))
    for change, matches in by_change.items():
        print(
            change, {outcome: matches.count(outcome) for outcome in ("right", "wrong", "refused")}
        )
        assert "wrong" not in matches
        assert matches.count("right") > len(matches) / 2
