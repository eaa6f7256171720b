"""From one participant's clean EEG to their files."""

from stillwave.methods.dynamics.analysis.subject import analyse

__all__ = ["analyse"]
