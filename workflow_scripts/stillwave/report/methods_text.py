"""A methods section, written from the settings that ran and from what they did."""

from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from stillwave import __version__
from stillwave.drawing.prose import listing, quoted
from stillwave.group.design import Design
from stillwave.group.gather import step_status
from stillwave.group.quality import as_features
from stillwave.methods import declared, part_of
from stillwave.report.cleaning_text import REFERENCES, cleaning_paragraphs
from stillwave.report.quality_text import quality_paragraph
from stillwave.report.results import method_results
from stillwave.results.significance import LEVEL
from stillwave.results.tables import read_table
from stillwave.study.settings import CleanSettings, ReadingSettings

CLUSTER_REFERENCE = (
    "Maris E, Oostenveld R (2007). Nonparametric statistical testing of EEG- and MEG-data. "
    "Journal of Neuroscience Methods 164:177."
)


def methods_section(
    results: Path, config: Mapping[str, Any], design: Design, versions: Mapping[str, list[str]]
) -> str:
    folders = {subject: results / f"sub-{subject}" for subject in design.subjects}
    cleaned = {s: folder for s, folder in folders.items() if step_status(folder, "clean").ok}
    reading = ReadingSettings(**{key: config[key] for key in ReadingSettings.model_fields})
    cleaning = list(cleaning_paragraphs(cleaned, CleanSettings(**config["clean"]), reading))
    quality = as_features(read_table(results / "quality.tsv"), results, design)
    cleaning.append(quality_paragraph(quality, read_table(results / "tests.tsv")))
    references = [text for cited, text in REFERENCES.items() if cited in " ".join(cleaning)]
    blocks = [
        "# Methods",
        _preface(design),
        "## Participants",
        _participants(folders, cleaned, design),
    ]
    blocks += ["## Recording and preprocessing", *cleaning]
    for method in design.methods:
        pages = part_of(method, "pages")
        own = method_results(results, method, config[method], design)
        blocks += [f"## {declared(method).title}", *pages.paragraphs(own.settings, own)]
        blocks.append(f"This gave results for {len(own.folders)} of the {len(cleaned)} subjects.")
        references += pages.REFERENCES
    blocks += ["## Statistics", *_statistics(results, design)]
    if "(Maris" in blocks[-1]:
        references.append(CLUSTER_REFERENCE)
    packages = listing(f"{name} {'/'.join(found)}" for name, found in versions.items())
    preset = f", the preset {config['preset']}" if config["preset"] else ""
    blocks += [
        "## Software",
        f"The analysis used Stillwave {__version__}{preset} and the random seed {design.seed}, "
        f"with {packages}.",
        "## References",
        "\n".join(f"- {reference}" for reference in sorted(set(references))),
    ]
    return "\n\n".join(blocks) + "\n"


def _preface(design: Design) -> str:
    simulated = "**The data were simulated.** " if design.simulated else ""
    return f"{simulated}*Written from what ran. Square brackets mark what only you can add.*"


def _participants(folders: Mapping[str, Path], cleaned: Mapping[str, Path], design: Design) -> str:
    text = f"Of {len(folders)} subjects, {len(cleaned)} were analysed"
    groups = Counter(design.groups[subject] for subject in cleaned if subject in design.groups)
    sizes = listing(f"{count} {quoted(name)}" for name, count in sorted(groups.items()))
    text += f" ({sizes})." if groups else "."
    for subject in (subject for subject in folders if subject not in cleaned):
        reason = step_status(folders[subject], "clean").reason
        text += f" {quoted(subject)} was excluded: {quoted(reason)}"
    decided = sum(
        len(step_status(folder, step).decisions)
        for folder in folders.values()
        for step in ("clean", *design.methods)
    )
    if decided:
        text += (
            f" After inspection, {decided} manual decisions were applied; the report lists them."
        )
    return text + " [Add recruitment, age, sex, experience, the sample's rationale and ethics.]"


def _statistics(results: Path, design: Design) -> Iterator[str]:
    primary = [
        f"{declared(method).labels[feature]} ({declared(method).title})"
        for method, features in design.primary.items()
        for feature in features
    ]
    text = (
        "The subject was the unit of analysis, with sessions pooled. "
        f"Tests were two-sided, at {LEVEL:.0%}."
    )
    if design.contrasts:
        contrasts = listing(f"{quoted(a)} minus {quoted(b)}" for a, b in design.contrasts)
        text += (
            f" For {contrasts}, complete pairs were compared by the paired t-test, with the mean "
            "difference, its 95% interval and Cohen's dz. A sign-flip permutation test (up to "
            f"{design.permutations} permutations) and Wilcoxon's signed-rank test accompanied it."
        )
    if len(set(design.groups.values())) > 1:
        text += (
            " Groups were compared by Welch's t-test, with Hedges' g, on each condition and on "
            "each contrast's difference."
        )
    if design.scores:
        text += (
            f" The scores {listing(map(quoted, design.scores))} were related to the primary "
            "features by Spearman's correlation (with an exact p for up to 12 subjects) and, where "
            "given twice, compared before and after."
        )
    text += (
        f" The primary features were {listing(primary) or 'none'}. Their p-values were corrected "
        "by Holm's method over all contrasts and, between groups, over all pairs of groups. Each "
        "was tested again by least squares, with the whole head's levels of alpha (8–13 Hz) and of "
        "high-frequency activity (30–45 Hz, or the top third of data that ended lower) as "
        "covariates, but alpha power never with the first, nor gamma with the second: "
        "within subjects as the intercept of the changes, and between groups as the group's term "
        "(HC3 standard errors). All other features were exploratory, and "
        "corrected by Benjamini and Hochberg's. Nothing was tested on fewer than three subjects. "
        "[Say whether the primary features were chosen before the data were seen.]"
    )
    if any(len(read_table(results / f"{name}.tsv")) for name in ("maps", "time_courses")):
        text += (
            " Maps and time courses were explored with cluster permutation tests (Maris and "
            f"Oostenveld, 2007): neighbouring points with p < {LEVEL} formed clusters, whose "
            "summed t was compared with up to 2000 sign flips. Electrodes were neighbours if they "
            "shared an edge of the cap's triangulation."
        )
    yield text
