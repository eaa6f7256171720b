"""What a method says about itself, as data."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from stillwave.study.schema import Block
from stillwave.study.text_files import CodePage

ALPHA_LEVEL = "alpha_level"
HIGH_LEVEL = "high_level"
# So many bins outside a band, a Hann window still lets in a sinusoid at −15 dB.
LEAKAGE_BINS = 1.5


@dataclass(frozen=True)
class FeatureBands:
    """The frequencies that a method's features depend on, in Hz.

    A feature has its band in `by_feature`, or else depends on the `default` band. Interference
    leaks in from up to `leakage` outside a band.
    """

    default: tuple[float, float]
    by_feature: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    leakage: float = 0.5

    def holds(self, feature: str, frequency: float) -> bool:
        low, high = self.by_feature.get(feature, self.default)
        return low - self.leakage <= frequency <= high + self.leakage


class MethodSettings(Block):
    """A method's block of the config."""

    def problems(self, subjects: Collection[str], code_page: CodePage | None = None) -> list[str]:
        """What is wrong with the files or participants that these settings name."""
        return []

    def labels(self) -> dict[str, str]:
        """As the method's own, for the features whose names follow from these settings."""
        return {}

    def power_bands(self) -> dict[str, tuple[float, float]]:
        """The edges of each feature that is a band's power. No level within them confounds it."""
        return {}

    def feature_bands(self) -> FeatureBands:
        """Unless a method says otherwise, interference at any frequency may move its features."""
        return FeatureBands((0, math.inf))


@dataclass(frozen=True)
class Library:
    """A package that only one method needs, by its name on PyPI, in any letter case."""

    name: str
    versions: str
    on_conda_forge: bool = False

    @property
    def module(self) -> str:
        return self.name.lower().replace("-", "_")


@dataclass(frozen=True)
class Cost:
    """What one participant's job asks a scheduler for: a base, and more by the recordings' size."""

    megabytes: int = 1000
    times_recordings: float = 4
    minutes: int = 10
    minutes_per_gigabyte: float = 10


@dataclass(frozen=True)
class Method:
    """A method's settings and features, known before anything runs.

    `defaults.yaml`, beside the declaration, has each setting's default and what it means.
    `order` is its place in tables and the report, and `by_default` runs it without being named.
    `caveats` follow a feature's finding in the report.
    `preset` holds its published settings, and names the folder of its numbered figures.
    `libraries` are installed by the extra of its name.
    `labels` has the words for each feature that a config may make primary. `pairs` are
    features to compare with each other within a condition. `file_settings` are keys of the
    method's block that may name a file, a change to which reruns the method.
    `decision` is the kind of row in `review.tsv` that picks a component of its `maps.tsv`.
    `former` were primary in an earlier release, and `when_picked` are so after such a pick.
    `definitions` has two sentences for each measure that Stillwave introduces, and no paper has.
    `own_levels` names, for a feature of a band, the level that is no confound of it.
    """

    title: str
    settings: type[MethodSettings]
    primary: tuple[str, ...]
    labels: Mapping[str, str]
    preset: str | None = None
    order: float = math.inf
    by_default: bool = False
    libraries: tuple[Library, ...] = ()
    cost: Cost = Cost()
    decision: str | None = None
    pairs: tuple[tuple[str, str], ...] = ()
    file_settings: tuple[str, ...] = ()
    caveats: Mapping[str, str] = field(default_factory=dict)
    has_figures: bool = True
    former: tuple[str, ...] = ()
    when_picked: tuple[str, ...] = ()
    own_levels: Mapping[str, str] = field(default_factory=dict)
    definitions: Mapping[str, str] = field(default_factory=dict)

    def given(self, settings: MethodSettings) -> "Method":
        """With the features that a study's settings add."""
        return replace(self, labels={**self.labels, **settings.labels()})

    def controls(self, feature: str) -> list[str]:
        return [
            level for level in (ALPHA_LEVEL, HIGH_LEVEL) if level != self.own_levels.get(feature)
        ]
