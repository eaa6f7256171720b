"""Every numbered figure and table of van Engen (2022), in the thesis's order."""

from collections.abc import Callable, Iterator
from typing import Any

from stillwave.drawing.numbered import Numbered
from stillwave.drawing.view import MethodResults, View
from stillwave.errors import NotApplicable
from stillwave.methods.dynamics.declaration import ALL, GROUPS, SUBSETS
from stillwave.methods.dynamics.paper.contents import Item, Thesis
from stillwave.methods.dynamics.paper.tables import six_tests

PARTICIPANTS = 22
APPENDIX_GROUPS = (
    "high_magnitude",
    "low_magnitude",
    "middle_magnitude",
    "high_frequency",
    "low_frequency",
)


def numbered_items(results: MethodResults, view: View) -> Iterator[Numbered]:
    thesis = Thesis(results, view)
    yield _illustration("Figure 1-1", "A photograph of the Muse headband")
    yield _illustration("Figure 1-2", "A drawing of the brain's lobes")
    yield _illustration("Figure 2-1", "A drawing of a neuron")
    yield _illustration("Figure 2-2", "A drawing of a dipole's currents")
    yield _item("Figure 2-3", thesis.spectrum)
    yield _illustration("Figure 2-4", "A diagram of how an eigenvalue sets an oscillation")
    yield _illustration("Figure 3-1", "A chart of the experiment's parts")
    yield _illustration("Figure 3-2", "The pictures of the Self-Assessment Manikin")
    yield from _results(thesis)
    for number, group in enumerate(APPENDIX_GROUPS, start=1):
        yield _item(f"Figure A-{number}", thesis.eigenvalues, ALL, group)
        yield _item(f"Table A-{number}", thesis.tests, ALL, group)
    for index in range(PARTICIPANTS):
        yield _item(f"Figure A-{index + 6}", thesis.mode, index, slow=False)
    for number, subset in enumerate(SUBSETS, start=1):
        yield _item(f"Figure B-{number}", thesis.eigenvalues, subset, ALL)
        yield _item(f"Table B-{number}", thesis.tests, subset, ALL)


def _results(thesis: Thesis) -> Iterator[Numbered]:
    subsets = thesis.results.settings.subset_names
    yield _item("Figure 4-1", thesis.sweep, fine=False)
    yield _item("Figure 4-2", thesis.sweep, fine=True)
    yield _item("Figure 4-3", thesis.eigenvalues, ALL, ALL)
    yield Numbered(
        "Table 4-1",
        six_tests(),
        "The numbers of the six KS tests. The alternative describes the first condition's CDF "
        "against the baseline's: a larger CDF means lower values.",
    )
    yield _item("Table 4-2", thesis.tests, ALL, ALL)
    yield _item("Figure 4-4", thesis.ranks)
    yield _item("Table 4-3", thesis.overview, {group: (ALL, group) for group in GROUPS})
    yield _item("Figure 4-5", thesis.mode, 0, slow=True)
    yield _item("Figure 4-6", thesis.cap)
    yield _item("Figure 4-7", thesis.top_by_speed)
    yield _item("Figure 4-8", thesis.top_by_condition)
    yield _item("Table 4-4", thesis.top_lists)
    yield _item("Table 4-5", thesis.overview, {subset: (subset, ALL) for subset in subsets})
    yield _item("Figure 4-9", thesis.headsets)
    yield _item("Figure 4-10", thesis.alpha, "channel")
    yield _item("Figure 4-11", thesis.alpha, "subject")
    yield _item("Table 4-6", thesis.ratings)


def _item(name: str, make: Callable[..., Item], *arguments: Any, **options: Any) -> Numbered:
    try:
        return Numbered(name, *make(*arguments, **options))
    except NotApplicable as reason:
        return Numbered(name, None, str(reason))


def _illustration(name: str, what: str) -> Numbered:
    return Numbered(name, None, f"{what}, which shows no data.")
