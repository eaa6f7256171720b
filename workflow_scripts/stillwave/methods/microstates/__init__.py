"""Alpha topographies and their microstates, after Li (2008)."""
