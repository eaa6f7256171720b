from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stillwave.errors import UnusableData
from stillwave.results.matching import decided_components, spatial_correlations
from stillwave.results.step import Step
from stillwave.study.component_maps import fit_name, map_text, parse_map
from stillwave.study.review import Decision

CHANNELS = [f"E{number}" for number in range(16)]
# Maps with zero mean that are uncorrelated with each other.
AXES = np.linalg.qr(np.c_[np.ones(16), np.random.default_rng(0).normal(size=(16, 5))])[0].T[1:]


def decision(weights, verdict="remove", name="1"):
    text = map_text(CHANNELS, weights)
    return Decision(kind="component", decision=verdict, name=name, fit="fit-old", map=text)


def correlating(r, axis=1):
    return r * AXES[0] + np.sqrt(1 - r**2) * AXES[axis]


def decided(decisions, *maps, good=None):
    return decided_components(decisions, np.transpose(maps), CHANNELS, Step(Path()), good)


@given(st.integers(0, 10**6), st.booleans())
def test_order_sign_phase_scale_and_reference_play_no_part(seed, is_complex):
    rng = np.random.default_rng(seed)
    old = rng.normal(size=(16, 6)) + (1j * rng.normal(size=(16, 6)) if is_complex else 0)
    turns = np.exp(2j * np.pi * rng.random(6)) if is_complex else rng.choice([-1, 1], 6)
    electrodes, components = rng.permutation(16), rng.permutation(6)
    new = ((old + 50 * rng.normal(size=6)) * turns * 10 ** rng.uniform(-6, 3, 6))[electrodes]
    names = [CHANNELS[index].lower() for index in electrodes]
    decided = decided_components([decision(old[:, 2])], new[:, components], names, Step(Path()))
    assert components[list(decided)].tolist() == [2]


def test_the_spatial_correlation_is_pearsons():
    maps = np.random.default_rng(1).normal(size=(16, 4))
    correlations = spatial_correlations(parse_map(map_text(CHANNELS, maps[:, 0])), maps, CHANNELS)
    assert correlations == pytest.approx(np.abs(np.corrcoef(maps.T)[0]), abs=1e-3)


@pytest.mark.parametrize(("best", "second"), [(0.91, 0.5), (0.97, 0.85), (0.9999, 0.96)])
def test_a_clear_match_is_taken_and_told(best, second, step):
    maps = np.transpose([correlating(second, 2), correlating(best)])
    assert list(decided_components([decision(AXES[0])], maps, CHANNELS, step)) == [1]
    assert f"to component 2 of the new fit (spatial correlation {best:.2f})" in step.applied[0]


@pytest.mark.parametrize(
    ("best", "second", "cause"),
    [
        (0.89, 0.1, "no component has its topography now"),
        (0.95, 0.91, "both match its topography"),
        (0.91, 0.85, "both match its topography"),
        (0.9999, 0.995, "both match its topography"),
    ],
)
def test_a_weak_or_contested_match_is_refused(best, second, cause):
    with pytest.raises(UnusableData, match=f"is stale.*{cause}.*decide again"):
        decided([decision(AXES[0])], correlating(best), correlating(second, 2))


def test_an_electrode_that_went_bad_does_not_spoil_a_match():
    good = np.arange(16) != 3
    assert list(decided([decision(AXES[0])], AXES[1], AXES[0] + 9 * ~good, good=good)) == [1]


def test_a_loose_electrodes_component_does_not_pass_to_what_leaked_into_it():
    good = np.arange(16) != 3
    with pytest.raises(UnusableData, match="now bad or absent"):
        decided([decision(0.3 * AXES[0] + ~good)], AXES[0], AXES[1], good=good)


def test_opposite_decisions_that_meet_on_one_component_are_both_refused(step):
    both = [decision(correlating(0.95)), decision(correlating(0.95, 2), "keep", "2")]
    with pytest.raises(UnusableData, match="both mean component 1"):
        decided_components(both, AXES[[0, 3]].T, CHANNELS, step)
    assert step.applied == []


def test_every_stale_decision_is_named_at_once():
    with pytest.raises(UnusableData, match=r'component 1" is stale.*component 2" is stale'):
        decided([decision(AXES[0]), decision(AXES[1], name="2")], AXES[2])


def test_without_components_or_a_map_a_decision_is_refused():
    with pytest.raises(UnusableData, match="no components now"):
        decided_components([decision(AXES[0])], np.zeros((16, 0)), CHANNELS, Step(Path()))
    with pytest.raises(UnusableData, match="hold its topography"):
        decided([decision(AXES[0]).model_copy(update={"map": ""})], AXES[0])


def test_on_its_own_fit_a_decision_goes_by_number_even_between_twins():
    on_this_fit = decision(AXES[0], name="2").model_copy(update={"fit": fit_name(AXES[[0, 0]].T)})
    assert list(decided([on_this_fit], AXES[0], AXES[0])) == [1]
