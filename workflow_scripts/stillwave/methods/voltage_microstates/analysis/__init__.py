"""From everyone's peaks to the group's maps, and from those to each participant's files."""

from stillwave.methods.voltage_microstates.analysis.subject import analyse

__all__ = ["analyse"]
