"""A decision on a component holds only for the fit that it was made on."""

import hashlib

import numpy as np

from stillwave.arrays import ComplexArray
from stillwave.errors import UnusableData
from stillwave.study.review import Decision


def fit_name(mixing: ComplexArray) -> str:
    """A short name that changes with the components. No spreadsheet takes it for a number."""
    coarse = np.round(np.abs(mixing) * 100 / np.abs(mixing).max(initial=1e-30)).astype(np.int8)
    return "fit-" + hashlib.sha256(coarse.tobytes()).hexdigest()[:8]


def decided_component(decision: Decision, mixing: ComplexArray) -> int:
    """The index of the component that the decision means, unless the decision is stale."""
    if decision.fit != fit_name(mixing):
        raise UnusableData(
            f'review.tsv: "{decision}" is stale. It was made on {decision.fit}, but the components '
            f"are now {fit_name(mixing)}. Decide again on the subject's page, and replace the row."
        )
    if int(decision.name) > mixing.shape[1]:
        raise UnusableData(
            f'review.tsv: "{decision}" is beyond the fit\'s {mixing.shape[1]} components. '
            "Copy the line from the subject's page."
        )
    return int(decision.name) - 1
