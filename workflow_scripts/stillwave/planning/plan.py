"""The study as the rules see it: each rule's inputs and parameters, as plain data.

A step's status holds the checksums of its parameters as JSON.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache, cached_property, partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from stillwave.group.design import Design
from stillwave.methods import NAMES, declared
from stillwave.planning.checked_study import load_study
from stillwave.planning.code_hash import code_hash
from stillwave.planning.invocation import DRY_RUN, Invocation
from stillwave.planning.kept_fits import FITTED_IN, kept_file, with_map
from stillwave.planning.resources import Resources
from stillwave.planning.variants import CLEANING, owner, step_settings
from stillwave.results.checksums import content_of
from stillwave.results.versions import PACKAGES, installed_versions
from stillwave.study.bids import all_sidecars
from stillwave.study.files import parts_of
from stillwave.study.review import NAMES as REVIEW_FILES
from stillwave.study.settings.reading import ReadingSettings
from stillwave.study.settings.statistics import Hypothesis

# Every subject's path starts with this wildcard, which is empty for the study's own settings.
VARIANT_PATTERN = r"(?:variants/[\w+]+/)?"
DEMOGRAPHICS = ("age", "sex", "gender")
PerJob = Callable[[Any], Any]


class Plan:
    """Most methods are input or parameter functions, or return one."""

    def __init__(
        self, workflow_folder: Path, overrides: Mapping[str, Any], invocation: Invocation = DRY_RUN
    ) -> None:
        self.invocation = invocation
        self.content = cache(partial(content_of, may_write=invocation.may_write))
        self.workflow_folder = workflow_folder
        self.study = load_study(workflow_folder, overrides)
        self.config = self.study.settings.model_dump(mode="json")
        self.configs = {"": self.config} | {
            f"variants/{name}/": settings.model_dump(mode="json")
            for name, settings in self.study.variants.items()
        }
        self.subjects = list(self.study.rows)
        self.methods = [name for name in NAMES if name in self.study.settings.methods]
        self.papers = {declared(m).preset: m for m in self.methods if declared(m).has_figures}
        self.seed = self.study.settings.seed
        resources = Resources(self.study)
        self.memory, self.minutes = resources.memory, resources.minutes
        self.method_memory, self.method_minutes = resources.method_memory, resources.method_minutes
        self._decisions = {
            subject: [with_map(subject, d, may_write=invocation.may_write) for d in decisions]
            for subject, decisions in self.study.decisions.items()
        }
        self._owner = cache(lambda variant, step: owner(self.configs, variant, step))

    def missing_libraries(self) -> list[str]:
        if self.invocation.deploys:
            return []
        return [
            f"The method {name} needs {library.name}, which is not installed. Run `pip install "
            f"{library.name.lower()}`, or install Stillwave with its extra [{name}], or run with "
            "`--sdm conda`."
            for name in self.methods
            for library in declared(name).libraries
            if not find_spec(library.module)
        ]

    def check_hypothesis(self) -> None:
        """Raise now what the group stage would, if this Python can load the kinds of test."""
        if self.study.settings.statistics.main != Hypothesis() and find_spec("statsmodels"):
            question = import_module("stillwave.group.question")
            question.main_question(Design(**self.design(None)))

    def libraries(self, method: str) -> list[str]:
        return [library.name for library in declared(method).libraries]

    def installed(self, wildcards: Any) -> dict[str, str]:
        if self.invocation.deploys:
            return {}
        of_methods = [name for method in self.methods for name in self.libraries(method)]
        return installed_versions([*PACKAGES.values(), *of_methods])

    def fingerprint(self, name: str, extra: Iterable[Path] = ()) -> list[tuple[str, str]]:
        """The name and the checksum of each part of a user's file."""
        return [(path.name, self.content(path)) for path in (*parts_of(name), *extra)]

    # One subject's steps

    def settings_for(self, step: str, *keys: str) -> PerJob:
        """The step's settings in the job's variant, or just some `keys` of them."""

        def settings(wildcards: Any) -> Any:
            block = step_settings(self.configs[wildcards.get("variant", "")], step)
            return {key: block[key] for key in keys} if keys else block

        return settings

    def status_of(self, step: str) -> PerJob:
        """The status file of a step of the job's subject, shared with an equal variant."""
        return lambda w: f"results/{self._owner(w.variant, step)}sub-{w.subject}/{step}/status.json"

    def reading(self, wildcards: Any) -> dict[str, Any]:
        return {key: self.config[key] for key in ReadingSettings.model_fields}

    def separately(self, wildcards: Any) -> bool:
        return self.study.has_separate_sessions(wildcards.subject)

    def rows(self, wildcards: Any) -> list[dict[str, Any]]:
        return [row.model_dump(mode="json") for row in self.study.rows[wildcards.subject]]

    def decisions(self, *kinds: str) -> PerJob:
        """The subject's rows of `review.tsv` that are of these kinds.

        A variant that fits other components does without the decisions on components. Notes are
        omitted, so that editing one reruns no analysis.
        """
        return lambda w: [
            decision.model_dump(exclude={"note"})
            for decision in self._decisions.get(w.subject, [])
            if decision.kind in kinds
            and not (
                decision.kind in FITTED_IN and self._owner(w.variant, FITTED_IN[decision.kind])
            )
        ]

    def simulated_files(self, wildcards: Any) -> list[str]:
        return self._files(wildcards) if self.study.simulated else []

    def recording_files(self, wildcards: Any) -> list[Any]:
        """Stands in for the recordings as inputs, whose names Snakemake would interpret."""
        names = [] if self.study.simulated else self._files(wildcards)
        bids = self.study.rows[wildcards.subject][0].bids
        files = [self.fingerprint(name, all_sidecars(Path(name)) if bids else ()) for name in names]
        return [*files, self.fingerprint(self.config["montage"])]

    def sound_files(self, wildcards: Any) -> list[Any]:
        """The fingerprints of the subject's `audio` cells. A channel's name has none."""
        rows = [] if self.study.simulated else self.study.rows[wildcards.subject]
        return [self.fingerprint(name) for name in sorted({row.audio for row in rows if row.audio})]

    def method_files(self, name: str) -> PerJob:
        """The fingerprints of the files that a method's settings name."""
        keys = declared(name).file_settings
        return lambda w: [
            self.fingerprint(file) for key in keys if (file := self.configs[w.variant][name][key])
        ]

    def _files(self, wildcards: Any) -> list[str]:
        return sorted({row.file for row in self.study.rows[wildcards.subject]})

    # The study's stages

    def value(self, key: str) -> PerJob:
        """One top-level setting. Behind a function, braces in it are not taken for wildcards."""
        return lambda wildcards: self.config[key]

    def statuses(self, wildcards: Any) -> list[str]:
        """The status files of all steps, for the job's subject or else for everyone."""
        subjects = [wildcards.subject] if hasattr(wildcards, "subject") else self.subjects
        steps = [*CLEANING, *self.methods]
        return [f"results/sub-{s}/{step}/status.json" for s in subjects for step in steps]

    def variant_folders(self, wildcards: Any) -> dict[str, dict[str, str]]:
        """For each variant and method, the folder in `results` that holds the subjects."""
        return {
            name: {method: self._owner(f"variants/{name}/", method) for method in self.methods}
            for name in self.study.variants
        }

    def excluded_variants(self, wildcards: Any) -> dict[str, str]:
        return self.study.excluded_variants

    def variant_statuses(self, wildcards: Any) -> list[str]:
        places = {p for folders in self.variant_folders(None).values() for p in folders.items()}
        return [
            f"results/{folder}sub-{subject}/{method}/status.json"
            for method, folder in sorted(places)
            for subject in self.subjects
        ]

    def checks(self, targets: Collection[str]) -> list[str]:
        """The tables of `sham` and `robustness`, if asked for now or made before."""
        tables = {target: f"results/{target}.tsv" for target in ("sham", "robustness")}
        return [
            path
            for target, path in tables.items()
            if Path(path).exists() or any(name.endswith((target, path)) for name in targets)
        ]

    @property
    def drawn_papers(self) -> list[str]:
        """Once a paper's figures are drawn, every run keeps them current."""
        return [name for name in self.papers if name and Path("results/figures", name).exists()]

    def contrasts(self, wildcards: Any) -> list[list[str]]:
        return [list(contrast) for contrast in self.study.contrasts]

    def design(self, wildcards: Any) -> dict[str, Any]:
        """What the group stage needs to know: see `group.design.Design`."""
        named = self.config["statistics"]["primary"]
        decided = {d.kind for decisions in self.study.decisions.values() for d in decisions}
        methods = {m: declared(m).given(getattr(self.study.settings, m)) for m in self.methods}
        primary = {
            m: list(
                named.get(m, method.when_picked if method.decision in decided else method.primary)
            )
            for m, method in methods.items()
        }
        for method, feature in self.study.main_features:
            if feature not in primary[method]:
                primary[method].append(feature)
        power_bands = {m: getattr(self.study.settings, m).power_bands() for m in self.methods}
        removed = self._removed()
        sessions, endpoint = self.study.sessions, self.study.settings.statistics.endpoint
        last = self.study.settings.sessions.index(endpoint) if endpoint else -1
        return {
            "subjects": self.subjects,
            "conditions": self.conditions,
            "contrasts": self.contrasts(wildcards),
            "sessions": sessions,
            "endpoint": sessions[last] if sessions else None,
            "sittings": self.study.sittings,
            "has_slopes": self.study.has_slopes,
            "groups": self.study.groups,
            "covariates": self.study.covariates,
            "ratings": sorted({name for rating in self.study.ratings for name in rating.values}),
            "scores": {
                name: {
                    subject: score for subject, score in values.items() if subject not in removed
                }
                for name, values in self.study.scores.items()
            },
            "primary": primary,
            "former": {m: list(declared(m).former) for m in self.methods if m not in named},
            "controls": {m: {f: methods[m].controls(f) for f in primary[m]} for m in primary},
            "power_bands": {
                m: {f: band for f, band in bands.items() if f in primary[m]}
                for m, bands in power_bands.items()
            },
            "labels": {m: {f: methods[m].labels[f] for f in primary[m]} for m in primary},
            "pairs": {m: [list(pair) for pair in declared(m).pairs] for m in self.methods},
            "main": self.config["statistics"]["main"],
            "model_terms": self.study.formula.terms,
            "model_columns": self.study.formula.columns,
            "smallest_effect": self.config["statistics"]["smallest_effect"],
            "permutations": self.config["statistics"]["permutations"],
            "seed": self.seed,
            "simulated": self.study.simulated,
        }

    def _removed(self) -> dict[str, str]:
        """The note of each participant whom the review excludes."""
        return {
            subject: decision.note
            for subject, decisions in self.study.decisions.items()
            for decision in decisions
            if decision.kind == "subject" and decision.removes
        }

    def study_facts(self, wildcards: Any) -> dict[str, Any]:
        """See `report.study_facts.StudyFacts`."""
        names = [*DEMOGRAPHICS, *self.study.covariates, *self.study.formula.columns]
        names += [score + when for score in self.study.scores for when in ("", "_before", "_after")]
        people = self.study.participants
        characteristics = {
            column: {subject: cells[column] for subject, cells in people.items() if column in cells}
            for column in map(str.casefold, names)
        }
        return {
            "title": self.config["title"],
            "removed": self._removed(),
            "characteristics": {name: cells for name, cells in characteristics.items() if cells},
        }

    def ratings(self, wildcards: Any) -> list[dict[str, Any]]:
        return [rating.model_dump() for rating in self.study.ratings]

    @property
    def pooled_tables(self) -> list[str]:
        """Where the sessions are kept apart, the methods' own figures still need them pooled."""
        names = ("features", "tests") if self.study.sessions else ()
        return [f"results/pooled/{name}{suffix}" for name in names for suffix in (".tsv", ".json")]

    def page(self, wildcards: Any) -> dict[str, Any]:
        """What a subject's page needs to know. Other subjects do not change it."""
        return {
            "conditions": self.conditions,
            "contrasts": self.contrasts(wildcards),
            "methods": self.methods,
            "sessions": self.config["sessions"],
            "simulated": self.study.simulated,
            "decisions": [d.model_dump() for d in self._decisions.get(wildcards.subject, [])],
        }

    def warnings(self, targets: Collection[str]) -> list[str]:
        """Variants concern only a study that checks its robustness."""
        if "results/robustness.tsv" in self.checks(targets):
            return [*self.study.variant_warnings, *self.study.warnings]
        return self.study.warnings

    def method_settings(self, wildcards: Any) -> dict[str, Any]:
        return {name: self.config[name] for name in self.methods}

    def report_settings(self, wildcards: Any) -> dict[str, Any]:
        simulation = {"simulation": self.config["simulation"]} if self.study.simulated else {}
        return self.method_settings(wildcards) | simulation

    def review_file(self, wildcards: Any) -> str | None:
        return next((name for name in REVIEW_FILES if Path(name).exists()), None)

    def whole_config(self, wildcards: Any) -> dict[str, Any]:
        return self.config

    def typed_files(self, wildcards: Any) -> dict[str, Any]:
        """The sheets and other files that the user named, with their fingerprints."""
        names = [self.config[key] for key in ("recordings", "participants", "ratings", "montage")]
        names += [self.config[m][key] for m in self.methods for key in declared(m).file_settings]
        names += [row.audio for rows in self.study.rows.values() for row in rows]
        names += [f"{self.config['recordings']}/participants.tsv", *REVIEW_FILES]
        for subject, decisions in self.study.decisions.items():
            names += [path.as_posix() for d in decisions if (path := kept_file(subject, d))]
        real = [name for name in names if name and not name.startswith("results/")]
        return {name: self.fingerprint(name) for name in real if Path(name).is_file()}

    @cached_property
    def conditions(self) -> list[str]:
        """Baselines first, which fixes each condition's colour and place in every figure."""
        names = {row.condition for rows in self.study.rows.values() for row in rows}
        baselines = {second for _, second in self.study.contrasts}
        return sorted(names, key=lambda name: (name not in baselines, name))

    def code(self, script: str, *patterns: str) -> str:
        return code_hash(self.workflow_folder / "workflow_scripts" / f"{script}.py", *patterns)
