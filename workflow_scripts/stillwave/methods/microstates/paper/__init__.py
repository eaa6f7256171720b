"""The paper's numbered figures and tables, from saved results."""

from stillwave.methods.microstates.paper.items import numbered_items

__all__ = ["numbered_items"]
