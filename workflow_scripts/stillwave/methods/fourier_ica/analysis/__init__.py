"""From one participant's clean EEG to their files."""

from stillwave.methods.fourier_ica.analysis.subject import analyse

__all__ = ["analyse"]
