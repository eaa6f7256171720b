"""From the coupling in a set of blocks to this method's features."""

from stillwave.methods.connectivity.declaration import ConnectivitySettings
from stillwave.results.features import Feature, WindowValues

GRIDS = 4  # The epochs are laid out this often, a quarter of an epoch apart.


def features(windows: WindowValues, settings: ConnectivitySettings) -> list[Feature]:
    """A window is a block of epochs, with each feature's mean over all pairs."""
    return [
        Feature(condition, name, float(values[blocks].mean()), "1")
        for condition, blocks in windows.by_condition().items()
        for name, values in windows.values.items()
    ]
