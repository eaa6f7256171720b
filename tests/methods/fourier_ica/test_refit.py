import numpy as np

from stillwave.methods.fourier_ica.analysis.evolution import same_component


def test_a_refit_that_lacks_the_component_is_warned_of(step):
    wanted = np.array([1, 1j, 0])
    assert same_component(wanted, np.array([[0, 0, 1], 3j * wanted]).T, step) == 1
    assert step.warnings == []
    same_component(wanted, np.eye(3), step)
    assert "cosine similarity of 0.71" in step.warnings[0]
