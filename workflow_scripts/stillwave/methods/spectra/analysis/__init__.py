"""From clean EEG to a participant's files."""

from stillwave.methods.spectra.analysis.subject import analyse

__all__ = ["analyse"]
