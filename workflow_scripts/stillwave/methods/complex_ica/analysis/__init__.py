"""From one participant's clean EEG to their files."""

from stillwave.methods.complex_ica.analysis.subject import analyse

__all__ = ["analyse"]
