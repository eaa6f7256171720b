"""Every numbered figure and table of van Engen (2022), in the thesis's order."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from stillwave.drawing.numbered import Numbered, PublishedResult
from stillwave.drawing.view import MethodResults, View
from stillwave.errors import NotApplicable
from stillwave.methods.dynamics.declaration import ALL, GROUPS, SUBSETS
from stillwave.methods.dynamics.paper import published
from stillwave.methods.dynamics.paper.contents import Item, Thesis
from stillwave.methods.dynamics.paper.tables import six_tests

APPENDIX_GROUPS = (
    "high_magnitude",
    "low_magnitude",
    "middle_magnitude",
    "high_frequency",
    "low_frequency",
)


def numbered_items(results: MethodResults, view: View) -> Iterator[Numbered]:
    thesis = Thesis(results, view)
    yield _without_data("Figure 1-1", "A photograph of the Muse headband")
    yield _without_data("Figure 1-2", "A drawing of the brain's lobes")
    yield _without_data("Figure 2-1", "A drawing of a neuron")
    yield _without_data("Figure 2-2", "A drawing of a dipole's currents")
    yield _item("Figure 2-3", thesis.spectrum)
    yield _without_data("Figure 2-4", "A diagram of how an eigenvalue sets an oscillation")
    yield _without_data("Figure 3-1", "A chart of the experiment's parts")
    yield _without_data("Figure 3-2", "The pictures of the Self-Assessment Manikin")
    yield from _results(thesis)
    for number, group in enumerate(APPENDIX_GROUPS, start=1):
        frequencies = published.frequency_range(thesis, group)
        yield _item(f"Figure A-{number}", thesis.eigenvalues, ALL, group, results=frequencies)
        yield _ks_table(f"Table A-{number}", thesis, ALL, group)
    for index in range(published.PARTICIPANTS):
        yield _item(f"Figure A-{index + 6}", thesis.fastest_mode, index)
    for number, subset in enumerate(SUBSETS, start=1):
        yield _item(f"Figure B-{number}", thesis.eigenvalues, subset, ALL)
        yield _ks_table(f"Table B-{number}", thesis, subset, ALL)


def _results(thesis: Thesis) -> Iterator[Numbered]:
    coarse = published.stationary_window(thesis, "0.25 s on the coarse scale")
    yield _item("Figure 4-1", thesis.sweep, fine=False, results=coarse)
    fine = published.stationary_window(thesis, "0.24 s on the fine scale")
    yield _item("Figure 4-2", thesis.sweep, fine=True, results=fine)
    spread = published.eigenvalue_spread(thesis)
    yield _item("Figure 4-3", thesis.eigenvalues, ALL, ALL, results=spread)
    yield Numbered(
        "Table 4-1",
        six_tests(),
        "The six Kolmogorov–Smirnov tests, as the other tables number them. The alternative "
        "hypothesis compares the first condition's cumulative distribution (CDF) with the "
        "baseline's. A larger CDF means lower values.",
    )
    yield _ks_table("Table 4-2", thesis, ALL, ALL)
    yield _item("Figure 4-4", thesis.ranks)
    groups = {group: (ALL, group) for group in GROUPS}
    counts = published.ks_counts(thesis, groups.values())
    yield _item("Table 4-3", thesis.overview, groups, results=counts)
    yield _item("Figure 4-5", thesis.slow_mode, results=published.slow_mode(thesis))
    yield _item("Figure 4-6", thesis.cap)
    yield _item("Figure 4-7", thesis.top_by_speed, results=published.top_by_speed(thesis))
    yield _item("Figure 4-8", thesis.top_by_condition, results=published.top_by_condition(thesis))
    yield _item("Table 4-4", thesis.top_lists)
    subsets = {subset: (subset, ALL) for subset in thesis.results.settings.subset_names}
    counts = published.ks_counts(thesis, [(subset, ALL) for subset in SUBSETS])
    yield _item("Table 4-5", thesis.overview, subsets, results=counts)
    yield _item("Figure 4-9", thesis.headsets)
    by_electrode = published.alpha_by_electrode(thesis)
    yield _item("Figure 4-10", thesis.alpha, "channel", results=by_electrode)
    by_participant = published.alpha_by_participant(thesis)
    yield _item("Figure 4-11", thesis.alpha, "subject", results=by_participant)
    yield _item("Table 4-6", thesis.ratings, results=published.ratings(thesis))


def _ks_table(name: str, thesis: Thesis, subset: str, modes: str) -> Numbered:
    counts = published.ks_counts(thesis, [(subset, modes)])
    return _item(name, thesis.tests, subset, modes, results=counts)


def _item(
    name: str,
    make: Callable[..., Item],
    *arguments: Any,
    results: Sequence[PublishedResult] = (),
    **options: Any,
) -> Numbered:
    try:
        return Numbered(name, *make(*arguments, **options), results=results)
    except NotApplicable as reason:
        return Numbered(name, None, str(reason), results=results)


def _without_data(name: str, what: str) -> Numbered:
    return Numbered(name, None, f"{what}, which shows no data and is not reproduced.")
