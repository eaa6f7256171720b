"""From the components' spectra in a set of windows to this method's features."""

from stillwave.methods.alpha_features import alpha_features, blocks
from stillwave.methods.fourier_ica.declaration import METHOD, FourierIcaSettings
from stillwave.results.features import Feature, WindowValues
from stillwave.signals.stft import decibels


def features(windows: WindowValues, settings: FourierIcaSettings) -> list[Feature]:
    """Without a selected component, the only feature is `alpha_blend`."""
    blends = windows.values["blend"]
    measured = []
    for condition, indices in blocks(windows, settings).items():
        blend = decibels(blends[indices].mean(axis=1)).mean()
        measured.append(Feature(condition, "alpha_blend", float(blend), "dB"))
    if "component" in windows.values:
        at_sensors = alpha_features(windows, "sensors", settings, prefix="sensor_")
        measured += alpha_features(windows, "component", settings)
        measured += [feature for feature in at_sensors if feature.feature in METHOD.labels]
    return measured
