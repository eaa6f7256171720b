"""The simulated recordings of the released study, which are too large to keep.

Its stored results came from exactly these samples. So this uses nothing of Stillwave, and must
not change: `RandomState` is the generator whose numbers NumPy promises to keep.
"""

import edfio
import numpy as np
import soundfile
from scipy import signal

RATE, SECONDS, REST, SOUND_RATE = 256, 90, 36, 2000
TIMES = np.arange(RATE * SECONDS) / RATE
PLACES = {
    "Fp1": (-0.3, 0.95),
    "Fp2": (0.3, 0.95),
    "F7": (-0.8, 0.6),
    "F3": (-0.4, 0.5),
    "Fz": (0, 0.5),
    "F4": (0.4, 0.5),
    "F8": (0.8, 0.6),
    "T7": (-1, 0),
    "C3": (-0.5, 0),
    "Cz": (0, 0),
    "C4": (0.5, 0),
    "T8": (1, 0),
    "P7": (-0.8, -0.6),
    "P3": (-0.4, -0.5),
    "Pz": (0, -0.5),
    "P4": (0.4, -0.5),
    "P8": (0.8, -0.6),
    "O1": (-0.3, -0.95),
    "O2": (0.3, -0.95),
}
HUMS = [(start, start + 7) for start in range(REST + 2, SECONDS - 7, 10)]
PRESSES = [REST + 12, REST + 28, REST + 44]
WAVES = np.concatenate([np.arange(start + 0.1, stop - 0.1, 0.08) for start, stop in HUMS])


def bump(x, y, width=0.55):
    distances = np.linalg.norm(np.array(list(PLACES.values())) - (x, y), axis=1)
    return np.exp(-((distances / width) ** 2) / 2)


def noise(rng, low, high):
    """In a band, and waxing and waning, so that every ICA has one clear answer."""
    band = signal.butter(2, (low, high), "bandpass", fs=RATE, output="sos")
    envelope = np.interp(TIMES, np.arange(SECONDS * 2) / 2, rng.uniform(0.2, 1.2, SECONDS * 2) ** 2)
    course = envelope * signal.sosfilt(band, rng.standard_normal(len(TIMES)))
    return course / course.std()


def pulses(times, width):
    return sum(np.exp(-(((TIMES - time) / width) ** 2) / 2) for time in times)


def microvolts(rng):
    meditating = TIMES >= REST
    frontal = TIMES // 6 % 3 == 1
    waves = pulses(WAVES, 0.004) - 0.6 * pulses(WAVES + 0.012, 0.005)
    waves += 0.15 * pulses(WAVES + 0.025, 0.005)
    gain = np.where(meditating, rng.uniform(1.2, 1.8), 1)
    sources = [
        (bump(0, -0.9), 22 * gain * np.where(frontal, 0.3, 1) * noise(rng, 9.5, 11)),
        (bump(0, 0.55), 22 * np.where(frontal, 1, 0.2) * noise(rng, 8.5, 10)),
        (bump(0.6, -0.1), 8 * noise(rng, 11, 13)),
        (bump(0, 1.2, 0.45), 150 * pulses(rng.uniform(1, SECONDS - 1, 12), 0.08)),
        (bump(-1, 0.1, 0.4), 70 * waves),
    ]
    for x, y in ((-0.6, -0.6), (0.8, 0.6), (-0.5, 0.5), (0, 0), (0.8, -0.7)):
        sources.append((bump(x, y), 7 * noise(rng, 1, 8) + 5 * noise(rng, 8, 100)))
    eeg = sum(np.outer(scalp_map, course) for scalp_map, course in sources)
    return eeg + 0.7 * rng.standard_normal(eeg.shape)


def write_recording(path, seed):
    channels = zip(PLACES, microvolts(np.random.RandomState(seed)), strict=True)
    events = [(0, "rest"), (REST, "sit"), (SECONDS - 1, "bell")]
    events += [(time, "press") for time in PRESSES]
    for trial in range(20):
        events += [(2 + 1.5 * trial, "tone"), (2.3 + 1.51 * trial, "rt")]
    edfio.Edf(
        [
            edfio.EdfSignal(
                data, RATE, label=name, physical_dimension="uV", physical_range=(-800, 800)
            )
            for name, data in channels
        ],
        annotations=[edfio.EdfAnnotation(time, None, name) for time, name in events],
    ).write(path)


def write_recordings(study):
    (study / "raw").mkdir()
    names = [*(f"sim{number}" for number in range(1, 8)), "sim2_again"]
    for seed, name in enumerate(names):
        write_recording(study / "raw" / f"{name}.edf", seed)
    (study / "raw/sim8.edf").write_text("This file is broken on purpose.")
    times = np.arange(SOUND_RATE * SECONDS) / SOUND_RATE
    humming = sum((start <= times) & (times < stop) for start, stop in HUMS)
    room = 0.01 * np.random.RandomState(0).standard_normal(len(times))
    sound = 0.3 * humming * np.sin(2 * np.pi * 150 * times) + room
    soundfile.write(study / "raw/hum.wav", sound, SOUND_RATE)
