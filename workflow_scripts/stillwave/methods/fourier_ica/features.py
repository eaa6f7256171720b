"""From the components' spectra in a set of windows to this method's features."""

from stillwave.methods.alpha_features import alpha_features, pieces
from stillwave.methods.fourier_ica.declaration import METHOD, FourierIcaSettings
from stillwave.results.features import Feature, WindowValues
from stillwave.signals.stft import decibels


def features(windows: WindowValues, settings: FourierIcaSettings) -> list[Feature]:
    at_sensors = alpha_features(windows, "sensors", settings, prefix="sensor_")
    blends = {
        c: windows.values["blend"][own].mean(axis=1) for c, own in pieces(windows, settings).items()
    }
    return [
        *(
            Feature(c, "alpha_blend", float(decibels(own).mean()), "dB")
            for c, own in blends.items()
        ),
        *alpha_features(windows, "component", settings),
        *(feature for feature in at_sensors if feature.feature in METHOD.labels),
    ]
