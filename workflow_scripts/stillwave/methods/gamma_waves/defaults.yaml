restore: [muscle, line_noise, channel_noise]  # Classes of removed ICA components to add back, because gamma waves can be mistaken for them.
min_bandwidth: 70  # Skip recordings whose bandwidth is below this, in Hz.
separation:  # Source separation: PCA, then SOBI.
  variance: 0.99  # The proportion of the variance that PCA retains.
  max_sources: 32  # The maximum number of components, or null for no limit.
  lag_seconds: 0.05  # SOBI's longest lag.
  noise_correction: false  # true: subtract the baseline's noise variance before whitening.
  refit:  # A second fit, on high-pass filtered data. It is used if it yields more waves.
    highpass: 8  # The cut-off in Hz, or null for no second fit.
    variance: 1  # The proportion of the variance that its PCA retains, up to max_sources.
detector:
  highpass: 8  # High-pass filter before detection, in Hz, or null for none.
  lowpass: 100  # Low-pass filter before detection, in Hz, or null for none.
  deviation: robust  # How the signal's SD is estimated: robust (from the median absolute deviation) or standard.
  height: 3  # α: the minimum height of the main peak, in SDs.
  rebound: [0.05, 0.85]  # ρ₁ and ρ₂: the allowed range of the rise after the trough, divided by the fall to it.
  max_seconds: 0.08  # τ: the maximum duration from the onset to the minor peak.
marks: null  # A sheet of marked waves (`subject`, `time`), to learn α, ρ₁, ρ₂ and τ from.
examples: 60  # The maximum number of training marks per signal. The remaining marks test the detector.
selection:  # A source is selected if it meets the first three criteria in any one condition or breathing phase.
  min_rate: 5  # The minimum rate, in waves per second.
  percentile: 0  # Its rate must reach this percentile of all sources' rates.
  times_chance: 2  # Its rate must be this many times the rate in surrogates and in the inverted signal. null skips this test.
  train_waves: 10  # To find brief trains, also test just the windows (up to 1 s) with this many waves. Needs times_chance; null turns it off.
breath:  # The annotations that mark the breathing phases, for recordings without `audio`.
  exhalation: exhalation  # The event that starts an exhalation.
  inhalation: inhalation  # The event that starts an inhalation.
