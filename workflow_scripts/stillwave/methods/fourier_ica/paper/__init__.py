"""The paper's numbered figures and tables, from saved results."""

from stillwave.methods.fourier_ica.paper.items import numbered_items

__all__ = ["numbered_items"]
