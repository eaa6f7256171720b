"""The items of the thesis's section 3.1: one subject's clusters of alpha maps."""

import numpy as np
import pandas as pd

from stillwave.methods.microstates.pages.figures import maps_over_timeline
from stillwave.methods.microstates.paper.roles import Drawn, Lacking, Roles

MEASURES = {
    "correlation": "Correlations between the clusters' centres, each less the mean map,",
    "distance": "Euclidean distances between the clusters' centres",
}


def timeline(roles: Roles, role: str, stage: str) -> Drawn:
    condition = roles.condition(stage)
    subject, who = roles.representative(role)
    maps, clusters, epochs = (roles.table(subject, name) for name in ("maps", "clusters", "epochs"))
    epochs = epochs[epochs["condition"] == condition]
    if epochs.empty:
        raise Lacking(f"Subject {subject}, who is shown, has no clean EEG in {condition}.")
    return maps_over_timeline(maps, clusters, epochs, roles.view), (
        f"The clusters of {who}, found and counted in all conditions together, from the largest. "
        f"Below, the class of each epoch in {condition}."
    )


def between_centres(roles: Roles, role: str, measure: str) -> Drawn:
    subject, who = roles.representative(role)
    clusters, pairs = roles.table(subject, "clusters"), roles.table(subject, "cluster_pairs")
    if pairs.empty:
        raise Lacking(f"The maps of subject {subject}, who is shown, form only one cluster.")
    matrix = np.eye(len(clusters)) * (measure == "correlation")
    first, second = (pairs[name].to_numpy(int) - 1 for name in ("cluster", "other"))
    matrix[first, second] = matrix[second, first] = pairs[measure]
    square = pd.DataFrame(matrix, columns=[f"cluster_{n}" for n in clusters["cluster"]])
    return clusters[["cluster", "alpha_class"]].join(square), f"{MEASURES[measure]} in {who}."


def cluster_sizes(roles: Roles, role: str) -> Drawn:
    subject, who = roles.representative(role)
    return roles.table(subject, "clusters"), (
        f"The clusters of {who}. The spread is the members' root mean square distance from their "
        "centre, and should be less than the distances between centres."
    )
