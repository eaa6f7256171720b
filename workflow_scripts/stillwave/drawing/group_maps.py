"""Maps of the group's mean difference."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from stillwave.drawing.heads import draw_map, signed_limits
from stillwave.drawing.numbers import axis_label
from stillwave.drawing.style import new_figure
from stillwave.results.significance import LEVEL

CLUSTER_CAPTION = (
    f"White dots mark a cluster with p < {LEVEL} in a permutation test. That says the maps differ, "
    "not that each marked electrode does, and it is not corrected for the number of maps."
)


def difference_maps(maps: pd.DataFrame, titles: Mapping[str, str]) -> Figure:
    """One contrast's rows of `maps.tsv`, for the features in `titles`, on one scale."""
    maps = maps[
        maps["feature"].isin(list(titles))
        & maps["feature"].isin(maps.dropna(subset="estimate")["feature"])
    ]
    features = [feature for feature in titles if feature in set(maps["feature"])]
    figure, grid = new_figure(1, len(features), height=2.1, width=1.55 * len(features) + 1.2)
    for axes, feature in zip(grid.flat, features, strict=True):
        own = maps[maps["feature"] == feature]
        image = draw_map(
            axes,
            own["estimate"].to_numpy(),
            own[["x", "y", "z"]].to_numpy(),
            limits=signed_limits(maps["estimate"]),
            marked=(own["p"] < LEVEL).to_numpy(),
        )
        axes.set_title(titles[feature])
    label = axis_label("difference", maps["unit"].iloc[0])
    figure.colorbar(image, ax=grid, label=label, shrink=0.8, aspect=12)
    return figure
