rate: 128  # Every recording is resampled to this rate (Hz).
band: [2, 20]  # Band-pass filter (Hz). A recording that does not cover this band is skipped.
window_seconds: 2  # The maps are back-fitted separately in windows of this length.
maps: 4  # Number of group-level microstate maps, from 4 to 8.
peaks: 1000  # Peaks of global field power (GFP) that each participant contributes to the clustering.
starts: 20  # Random initialisations of the clustering. The best solution is kept.
min_seconds: 0.03  # The samples of a shorter microstate are reassigned to its neighbours.
