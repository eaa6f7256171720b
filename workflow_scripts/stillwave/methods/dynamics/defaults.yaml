window: 0.24  # Seconds per model fit. auto: the longest length that passes the sweep in every participant.
rate: 128  # Sampling rate for the fit, in Hz. Mode magnitudes depend on it.
band: [1, 47]  # Band-pass filter applied before the fit, in Hz.
dimensions: auto  # Maximum number of principal components. auto: half of a window's independent samples.
min_magnitude: 0.1  # Eigenvalues with a smaller modulus are excluded.
resamples: 100  # Bootstrap resamples for the published Kolmogorov-Smirnov (KS) test.
permutations: 999  # Permutations for the block-permutation KS test.
block_seconds: 4.8  # Length of the blocks that are permuted.
subsets: [top, muse, emotiv2, emotiv7, emotiv14]  # Electrode subsets on which the analysis is repeated.
own_subsets: {}  # Your own subsets, for example {midline: [Fz, Cz, Pz]}.
top_electrodes: 8  # Number of electrodes in each participant's `top` subset.
pick_share: 0.2  # Proportion of blocks used only to select `top`. 0: select and test on all blocks.
sweep:  # Stationarity tests (ADF and KPSS) of the model's residuals at several window lengths.
  windows: [0.2, 0.22, 0.24, 0.26, 0.28, 0.3, 0.4, 0.5, 0.75, 1]  # Lengths to test, in seconds.
  max_windows: 100  # Number of evenly spaced windows tested at each length. null: all.
  lags: 0  # Number of lags in both tests, in samples.
  tolerance: 0.2  # A length passes if each test finds at most this proportion non-stationary.
