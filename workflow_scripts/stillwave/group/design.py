"""What is to be tested."""

from pydantic import Field

from stillwave.study.schema import Block
from stillwave.study.scores import Scores


class Design(Block):
    """`groups` maps subjects to their group. `primary` and `pairs` have a key for each method.

    `former` are a method's former primaries, which are still checked and correlated. `controls`
    gives, by method and primary feature, the measures of quality that `controlled_t` allows for.
    """

    subjects: list[str]
    conditions: list[str]
    contrasts: list[tuple[str, str]]
    groups: dict[str, str]
    scores: Scores
    primary: dict[str, list[str]]
    pairs: dict[str, list[tuple[str, str]]]
    permutations: int
    seed: int
    simulated: bool
    former: dict[str, list[str]] = Field(default_factory=dict)
    controls: dict[str, dict[str, list[str]]] = Field(default_factory=dict)

    @property
    def methods(self) -> list[str]:
        return list(self.primary)

    def checked(self, method: str) -> list[str]:
        return list(dict.fromkeys([*self.primary[method], *self.former.get(method, [])]))
