"""The numbered figures and tables of Li (2008), in the order of the thesis."""

from collections.abc import Iterator
from typing import Any

from stillwave.drawing.numbered import Numbered, PublishedResult
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.microstates.paper import classes, durations, illustrations
from stillwave.methods.microstates.paper.published import REPORTED, Reported
from stillwave.methods.microstates.paper.roles import Lacking, Roles

DIAGRAM = "In the thesis this is a diagram of {}, which shows no data."
NO_RESULTS = "No participant has results from this method. See status.tsv for the reasons."

# Each item's function and its arguments, or why it is never drawn.
ITEMS: dict[str, str | tuple[Any, ...]] = {
    "Figure 2.1": (illustrations.montage,),
    "Figure 2.2": DIAGRAM.format("the analysis"),
    "Figure 2.3": (illustrations.alpha_detection,),
    "Figure 2.4": (illustrations.two_distances,),
    "Table 2.1": (illustrations.clustering_parameters,),
    "Figure 2.5": (illustrations.field_power,),
    "Table 2.2": (durations.radius_table,),
    "Figure 2.6": (illustrations.protocol,),
    "Table 2.3": (illustrations.participants, "control"),
    "Table 2.4": (illustrations.participants, "experimental"),
    "Figure 3.1": (classes.timeline, "control", "before"),
    "Figure 3.2": (classes.timeline, "control", "main"),
    "Figure 3.3": (classes.timeline, "control", "after"),
    "Table 3.1": (classes.between_centres, "control", "correlation"),
    "Table 3.2": (classes.between_centres, "control", "distance"),
    "Table 3.3": (classes.cluster_sizes, "control"),
    "Figure 3.4": (classes.timeline, "experimental", "before"),
    "Figure 3.5": (classes.timeline, "experimental", "main"),
    "Figure 3.6": (classes.timeline, "experimental", "after"),
    "Table 3.4": (classes.between_centres, "experimental", "correlation"),
    "Table 3.5": (classes.between_centres, "experimental", "distance"),
    "Table 3.6": (classes.cluster_sizes, "experimental"),
    "Table 3.7": (durations.parameter_table, "classes", "both"),
    "Figure 3.7": (durations.duration_figure, "classes"),
    "Figure 3.8": (durations.pole_figure, "classes", "both"),
    "Table 3.8": (durations.parameter_table, "groups", "both"),
    "Figure 3.9": (durations.duration_figure, "groups"),
    "Figure 3.10": (durations.pole_figure, "groups", "both"),
    "Table 3.9": (durations.length_table,),
    "Figure 3.11": (durations.dipoles_in_time,),
    "Table 3.10": (durations.parameter_table, "classes", "maximum"),
    "Figure 3.12": (durations.pole_figure, "classes", "maximum"),
    "Table 3.11": (durations.parameter_table, "groups", "maximum"),
    "Figure 3.13": (durations.pole_figure, "groups", "maximum"),
    "Figure A.1": DIAGRAM.format("the wavelet decomposition"),
    "Figure A.2": DIAGRAM.format("the wavelet reconstruction"),
    "Figure A.3": (illustrations.alpha_extraction,),
}


def numbered_items(results: MethodResults, view: View) -> Iterator[Numbered]:
    roles = Roles(results, view)
    for item, recipe in ITEMS.items():
        beside = [_beside_this_study(reported, roles) for reported in REPORTED.get(item, [])]
        if isinstance(recipe, str):
            yield Numbered(item, None, recipe)
        elif not results.folders:
            yield Numbered(item, None, NO_RESULTS, results=beside)
        else:
            draw, *arguments = recipe
            try:
                content, caption = draw(roles, *arguments)
            except Lacking as reason:
                yield Numbered(item, None, str(reason), results=beside)
            else:
                yield Numbered(item, content, caption, results=beside)


def _beside_this_study(reported: Reported, roles: Roles) -> PublishedResult:
    value = f"n/a. {NO_RESULTS}"
    if roles.results.folders:
        try:
            value = reported.measure(roles, *reported.arguments)
        except Lacking as reason:
            value = f"n/a. {reason}"
    return PublishedResult(reported.quantity, reported.published, value)
