"""From the components' spectra in a set of windows to this method's features."""

from stillwave.methods.alpha_features import alpha_features, pieces
from stillwave.methods.fourier_ica.declaration import METHOD, FourierIcaSettings
from stillwave.results.features import Feature, WindowValues
from stillwave.signals.stft import decibels


def features(windows: WindowValues, settings: FourierIcaSettings) -> list[Feature]:
    """Without a picked component there is only the blend."""
    blends = windows.values["blend"]
    found = [
        Feature(condition, "alpha_blend", float(decibels(blends[own].mean(axis=1)).mean()), "dB")
        for condition, own in pieces(windows, settings).items()
    ]
    if "component" in windows.values:
        at_sensors = alpha_features(windows, "sensors", settings, prefix="sensor_")
        found += alpha_features(windows, "component", settings)
        found += [feature for feature in at_sensors if feature.feature in METHOD.labels]
    return found
