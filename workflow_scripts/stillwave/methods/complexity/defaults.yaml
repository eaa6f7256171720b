rate: 128  # Every recording is resampled to this rate (Hz), because all the measures depend on it.
band: [1, 30]  # Band-pass filter (Hz). A recording that does not cover this band is skipped.
window_seconds: 2  # The measures are computed in windows of this length, and then averaged.
surrogates: 2  # Phase-randomised surrogates per window, for relative_lempel_ziv.
sample_order: 2  # Sample entropy's embedding dimension, m.
sample_tolerance: 0.2  # Sample entropy's tolerance, r, in standard deviations.
permutation_order: 3  # Permutation entropy's order: the number of samples in a pattern.
higuchi_steps: 10  # The Higuchi fractal dimension's longest interval, k_max, in samples.
