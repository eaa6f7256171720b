"""From the chosen component's spectra in a set of windows to this method's features."""

from stillwave.methods.alpha_features import alpha_features
from stillwave.methods.fourier_ica.declaration import METHOD, FourierIcaSettings
from stillwave.results.features import Feature, WindowValues


def features(windows: WindowValues, settings: FourierIcaSettings) -> list[Feature]:
    at_sensors = alpha_features(windows, "sensors", settings, prefix="sensor_")
    return [
        *alpha_features(windows, "component", settings),
        *(feature for feature in at_sensors if feature.feature in METHOD.labels),
    ]
