"""The demo: rest, then meditation, with an effect for each method to find."""

from stillwave.simulation.artifacts import add_usual_artifacts, break_channels
from stillwave.simulation.brain import add_background, rhythm
from stillwave.simulation.damping import add_damped_oscillators
from stillwave.simulation.frontal_alpha import add_frontal_alpha
from stillwave.simulation.humming import add_humming
from stillwave.simulation.presses import add_presses
from stillwave.simulation.scene import Scene
from stillwave.simulation.travelling import add_travelling_alpha

# The groups differ by far more than real ones would, so that four against four can show it.
ALPHA_RISE_DB = {"expert": 4, "novice": 1}
FRONTAL_PROPORTIONS = {
    "expert": {"rest": 0.1, "meditation": 0.6},
    "novice": {"rest": 0.1, "meditation": 0.1},
}
# The width of the occipital alpha peak, in Hz. A narrower peak is less damped.
WIDTH_AT_REST, WIDTH_IN_MEDITATION = 1.0, 0.6


def plant(scene: Scene, index: int, group: str) -> None:
    level = "expert" if group == "expert" else "novice"
    add_background(scene)
    _add_alpha(scene, ALPHA_RISE_DB[level])
    add_travelling_alpha(scene)
    add_frontal_alpha(scene, FRONTAL_PROPORTIONS[level])
    add_damped_oscillators(scene)
    add_humming(scene, "meditation", waves=index % 4 < 3)
    add_usual_artifacts(scene)
    break_channels(scene)


def _add_alpha(scene: Scene, gain_db: float) -> None:
    """Occipital alpha rises and narrows in meditation, and dips before each button press.

    A central rhythm falls meanwhile, and hides part of that rise at the sensors.
    """
    rng = scene.rng
    frequency = rng.uniform(9.3, 10.7)
    gain = scene.gain({"meditation": rng.normal(gain_db, 0.5)}) * add_presses(scene, "meditation")
    occipital = scene.head.radial_map(rng.normal(80, 4), rng.normal(180, 8))
    alpha = rhythm(scene, frequency, WIDTH_AT_REST)
    meditation = slice(*(round(edge * scene.rate) for edge in scene.span("meditation")))
    alpha[meditation] = rhythm(scene, frequency, WIDTH_IN_MEDITATION)[meditation]
    scene.add("occipital_alpha", occipital, rng.uniform(10, 14) * gain * alpha)
    gain = scene.gain({"meditation": rng.normal(-2, 1)})
    central = scene.head.radial_map(rng.normal(35, 4), rng.normal(150, 8))
    scene.add("central_alpha", central, rng.uniform(9, 12) * gain * rhythm(scene, frequency + 0.5))
