"""File formats, channel names, caps and clean segments."""
