"""The items of the thesis's section 3.1: one participant's clusters of alpha maps."""

import numpy as np
import pandas as pd

from stillwave.methods.microstates.pages.figures import maps_over_timeline
from stillwave.methods.microstates.paper.roles import Drawn, Lacking, Roles, with_remark

MEASURES = {
    "correlation": "Spatial correlations between the cluster centres (each minus the mean map)",
    "distance": "Euclidean distances between the cluster centres",
}


def timeline(roles: Roles, role: str, stage: str) -> Drawn:
    epochs = stage_epochs(roles, role, stage)
    example = roles.representative(role)
    maps = roles.table(example.subject, "maps")
    clusters = roles.table(example.subject, "clusters")
    caption = (
        f"Alpha topographies of participant {example.subject}. Top: the mean map of each cluster. "
        "The clusters were fitted, and their epochs counted, over all conditions together. "
        f"Bottom: the class of each epoch in {roles.condition(stage)}."
    )
    return maps_over_timeline(maps, clusters, epochs, roles.view), with_remark(caption, example)


def between_centres(roles: Roles, role: str, measure: str) -> Drawn:
    pairs = cluster_pairs(roles, role)
    example = roles.representative(role)
    clusters = roles.table(example.subject, "clusters")
    matrix = np.zeros((len(clusters), len(clusters)))
    if measure == "correlation":
        np.fill_diagonal(matrix, 1)
    first, second = (pairs[name].to_numpy(int) - 1 for name in ("cluster", "other"))
    matrix[first, second] = pairs[measure]
    matrix[second, first] = pairs[measure]
    square = pd.DataFrame(matrix, columns=[f"cluster_{n}" for n in clusters["cluster"]])
    caption = f"{MEASURES[measure]} of participant {example.subject}."
    return clusters[["cluster", "alpha_class"]].join(square), with_remark(caption, example)


def cluster_sizes(roles: Roles, role: str) -> Drawn:
    example = roles.representative(role)
    caption = (
        f"The number of epochs in each cluster of participant {example.subject}, and the cluster's "
        "spread. The spread is the root mean square distance of its maps from its centre, and "
        "should be smaller than the distances between centres."
    )
    return roles.table(example.subject, "clusters"), with_remark(caption, example)


def stage_epochs(roles: Roles, role: str, stage: str) -> pd.DataFrame:
    """The epochs of a role's representative in one stage."""
    condition = roles.condition(stage)
    subject = roles.representative(role).subject
    epochs = roles.table(subject, "epochs")
    epochs = epochs[epochs["condition"] == condition]
    if epochs.empty:
        raise Lacking(f"The example participant, {subject}, has no clean EEG in {condition}.")
    return epochs


def cluster_pairs(roles: Roles, role: str) -> pd.DataFrame:
    subject = roles.representative(role).subject
    pairs = roles.table(subject, "cluster_pairs")
    if pairs.empty:
        raise Lacking(f"The maps of the example participant, {subject}, form only one cluster.")
    return pairs
