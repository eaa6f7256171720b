"""What a method says about itself, as data."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from stillwave.study.schema import Block
from stillwave.study.text_files import CodePage


class MethodSettings(Block):
    """A method's block of the config."""

    def problems(self, subjects: Collection[str], code_page: CodePage | None = None) -> list[str]:
        """What is wrong with the files or subjects that these settings name."""
        return []


@dataclass(frozen=True)
class Method:
    """A method's settings and features, known before anything runs.

    `caveats` follow a feature's finding in the report.
    `preset` holds its published settings, and names the folder of its numbered figures.
    `labels` has the words for each feature that a config may make primary. `pairs` are
    features to compare with each other within a condition. `file_settings` are keys of the
    method's block that may name a file, a change to which reruns the method.
    """

    title: str
    settings: type[MethodSettings]
    preset: str
    primary: tuple[str, ...]
    labels: Mapping[str, str]
    pairs: tuple[tuple[str, str], ...] = ()
    file_settings: tuple[str, ...] = ()
    caveats: Mapping[str, str] = field(default_factory=dict)
    has_figures: bool = True
