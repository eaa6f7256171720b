"""From one participant's clean EEG to their files."""

from stillwave.methods.gamma_waves.analysis.subject import analyse

__all__ = ["analyse"]
