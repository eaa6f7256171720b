"""Which components are artifacts."""

from dataclasses import dataclass

from stillwave.cleaning.ica.decomposition import CLASSES, Decomposition
from stillwave.study.settings.cleaning import BLINK_SHARE, STRONG_ECG, ArtifactSettings

UNCONFIRMED = "ICLabel alone, on data with too narrow a bandwidth"


@dataclass(frozen=True)
class Verdict:
    """`probability` is ICLabel's, for the class in `label`."""

    component: int
    label: str
    probability: float
    removed: bool
    reason: str


def judge_components(ica: Decomposition, settings: ArtifactSettings) -> list[Verdict]:
    verdicts = []
    for index, row in enumerate(ica.probabilities):
        label, sure, reason = _judge(ica, index, settings)
        removed = sure and label in settings.remove
        verdicts.append(
            Verdict(index + 1, label, float(row[CLASSES.index(label)]), removed, reason)
        )
    return verdicts


def _judge(ica: Decomposition, index: int, settings: ArtifactSettings) -> tuple[str, bool, str]:
    """The label, whether it is sure enough to act on, and what it rests on."""
    probabilities = dict(zip(CLASSES, ica.probabilities[index], strict=True))
    looks = dict(zip(CLASSES, ica.looks[index], strict=True))
    label = CLASSES[ica.probabilities[index].argmax()]
    ecg, eog, blinks = ica.ecg[index], ica.eog[index], ica.blinks[index]
    # A lead also picks up the brain, so only a high correlation with it outweighs ICLabel.
    maybe_artifact = probabilities["brain"] < settings.min_probability
    beyond_doubt = settings.own_evidence and ecg >= STRONG_ECG
    if ecg >= settings.ecg_correlation and (maybe_artifact or beyond_doubt):
        return "heart", True, f"correlates with the ECG (r = {ecg:.2f})"
    if eog >= settings.eog_correlation and maybe_artifact:
        return "eye", True, f"correlates with eye activity (r = {eog:.2f})"
    sure = bool(probabilities[label] >= settings.min_probability)
    if not settings.own_evidence:
        return label, sure, "ICLabel"
    if blinks >= BLINK_SHARE and not (label == "eye" and sure):
        return "eye", True, f"accounts for {blinks:.0%} of the blink signal"
    if not ica.unsure or label == "brain":
        return label, sure, "ICLabel"
    if looks["muscle"] and probabilities["muscle"] >= probabilities["brain"]:
        return "muscle", True, "a flat or rising spectrum, and a focal topography"
    if not sure or label == "other":
        return label, False, "ICLabel"
    if looks[label] or (label == "eye" and blinks >= BLINK_SHARE):
        return label, True, "ICLabel, confirmed by its topography, spectrum or time course"
    return label, False, UNCONFIRMED
