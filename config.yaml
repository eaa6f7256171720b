# Every setting, with its default. In your study's config.yaml, list only the settings that you change.
# Times are in seconds, and frequencies in hertz. A sheet is a table saved as TSV, CSV or Excel.

title: null  # The study's name, shown at the top of the report and of the results section.
recordings: simulated  # Your EEG: a sheet that lists the files, the root of a BIDS dataset, or `simulated`. Every study must set this.
participants: null  # A sheet with a row for each participant: `subject`, and optionally `group`, scores and covariates. BIDS datasets have their own.
encoding: auto  # The text encoding of sheets that are not Unicode, such as cp1251. auto: guess it, and report the guess.
ratings: null  # A sheet of ratings that were given during the recording, with the columns `subject`, `time` and one for each rating.
sessions: []  # The sessions to analyse separately and compare, in order, such as [pre, post]. Empty: a participant's sessions are pooled.
conditions: {}  # For BIDS only: what makes up each condition, such as {meditation: {task: [med1, med2]}}. Empty: each task is a condition.
contrasts: auto  # The pairs of conditions to compare, first minus second, such as [[meditation, rest]]. auto: each condition against rest or, without rest, all pairs.
methods: [spectra, fourier_ica, complex_ica, microstates, dynamics, gamma_waves]  # Also: complexity, connectivity, voltage_microstates.
preset: null  # Run one paper's methods with its published settings. The folder presets/ has the names.
montage: auto  # The electrode positions: auto, the name of an MNE montage, or a file of positions.
board: null  # For files saved by BrainFlow only: the device, such as cyton or muse_2, or its BrainFlow ID.
rate: auto  # The sampling rate of XDF files and of headsets' text files. auto: the device's rate that fits the time stamps.
line_frequency: auto  # The line noise to notch-filter, with its harmonics: a frequency, auto (as BIDS states, or as detected), or null for no notch filter.
seed: 0  # The seed for everything random, so that a run can be repeated.
strict: false  # true: stop the run when a participant fails. false: report the failure, and continue with the others.

channels:  # Corrections for files whose channel information is missing or wrong.
  names: {}  # The electrode that a channel label stands for, such as {EXG Channel 0: Fp1}.
  types: {}  # Channel types by label, such as {EXG1: eog}. The types are eeg, eog, ecg, emg, stim and misc.
  unit: auto  # The true unit of the samples: V, mV, uV, nV, or the number of microvolts that a value of 1 means. auto: as the file states.
  reference: null  # The recording reference, such as Cz. If the file lacks that channel, it is added as zeros.

clean:  # Preprocessing. See docs/cleaning.md.
  rate: 512  # Recordings with a higher sampling rate are downsampled to this one. None is upsampled.
  highpass: 1.0  # The high-pass filter's pass-band edge.
  lowpass: null  # The low-pass filter's pass-band edge, or null for no low-pass filter.
  reference: auto  # The new reference: average, recorded (unchanged), or a list of electrodes. auto: average with 8 or more electrodes, otherwise recorded.
  min_seconds: 10  # A participant's condition is excluded if it has less clean data than this.
  bad_channels:  # Bad channels are detected automatically, and interpolated.
    flat_seconds: 5  # A channel is bad if it is flat for longer than this.
    max_microvolts: 60  # A channel is bad if its median standard deviation in 1 s epochs, at 1 to 45 Hz, is above this.
    min_correlation: auto  # The lowest acceptable correlation with the signal predicted from a channel's neighbours. auto: 0.2 with 8 electrodes, 0.4 with 14 to 32, and 0.6 with 128.
    max_noise: 5  # The highest acceptable amplitude of what the neighbours do not predict, as a multiple of the median channel's.
    time_share: 0.3  # A channel is bad if it fails these criteria, clips or drops out for more than this proportion of the time.
    max_share: 0.3  # A file or condition with a higher proportion of bad channels is excluded, and so is a participant who has no other.
  bad_stretches:  # Segments with high-amplitude artifacts, detected in 1 s epochs.
    action: annotate  # annotate: reject them. asr: repair them by artifact subspace reconstruction. keep: analyse them as they are.
    max_amplitude: 3  # An epoch is bad if half of the channels exceed this multiple of their median amplitude, outside the alpha band.
    max_channel_noise: 8  # An epoch is bad if, in one channel, what the neighbours do not predict exceeds this multiple of its median.
    asr_cutoff: 20  # The cutoff for `action: asr`, in standard deviations. A lower one removes more.
  ica:  # The ICA that separates artifacts from the EEG.
    algorithm: infomax  # infomax (extended infomax, solved with Picard), fastica, or null for no artifact ICA.
    components: 30  # The largest number of ICA components. A value below 1 is the proportion of variance to keep.
    interpolate_first: false  # true: interpolate bad channels before the ICA. false: after it.
    wide_band: true  # true: fit and label the ICA at 1 to 100 Hz, the band on which ICLabel was trained. false: between highpass and lowpass.
  artifacts:  # Which ICA components are removed.
    remove: [eye, heart, muscle, line_noise, channel_noise]  # The ICLabel classes to remove. Without an ICA, `eye` rejects the segments with blinks.
    min_probability: 0.8  # A component is removed if ICLabel gives one of those classes at least this probability.
    eog_correlation: 0.7  # A component counts as eye if it correlates this strongly with the EOG (or, without one, the forehead), unless ICLabel is confident that it is brain.
    ecg_correlation: 0.4  # Likewise, a component counts as heart if it correlates this strongly with an ECG channel.
    own_evidence: true  # true: also use each component's spectrum, topography and time course. false: use only ICLabel and the two correlations above.

# The methods' blocks, which `python3 tasks.py lock` copies from their defaults.yaml.
spectra:
  window_seconds: 2.048  # Length of the Welch windows, which overlap by 50%.
  band: [3, 17]  # Range in Hz in which the alpha peak is assessed. It must contain the next two.
  alpha_band: [7, 13]  # Alpha power is the area under the PSD in this range.
  peak_band: [7, 13]  # Search range for the alpha peak.
  piece_seconds: 30  # Features are computed in blocks of this length, then averaged. null: use whole conditions.
  decibels: true  # Express power in dB. false: linear power.
  aperiodic_band: [2, 30]  # Frequency range of the aperiodic (1/f) fit.
  bands: {}  # Bands to add to delta, theta, alpha, beta and gamma, such as {slow: [5, 7], upper_alpha: {from_peak: [0, 2]}}.
  regions: {}  # Regions to add to the whole head, posterior and frontal_midline, such as {midline: [Fz, Cz], top: {around: Cz, degrees: 25}}.
  total_band: [1, 45]  # Relative power is a band's power divided by the power in this range.
  asymmetry: [F3, F4]  # Frontal alpha asymmetry uses the cap's left-right pair that is nearest to these positions.

fourier_ica:
  window_seconds: 2.048  # Length of the short-time Fourier transform's sine windows, which overlap by 50%.
  band: [3, 17]  # Frequency range in Hz that is decomposed.
  alpha_band: [7, 13]  # Alpha power is the area under the PSD in this range.
  peak_band: [7, 13]  # Search range for the alpha peak.
  piece_seconds: 30  # Features are computed in blocks of this length, then averaged. null: use whole conditions.
  decibels: true  # Express power in dB. false: linear power.
  components: 15  # Number of ICA components. It is reduced if the data's rank is lower, or the data is too short.
  starts: 8  # Number of random initialisations. The one with the most reproducible components is kept.
  template: posterior_alpha  # The topography to look for: this built-in one, or a sheet with the columns `channel` and `weight`.
  min_likeness: 0.5  # Minimum template match, from 0 to 1. A decomposition in which no component reaches it is not used.
  evolution:  # The time course of alpha amplitude around the `events` of the recordings sheet.
    window_seconds: 1.024  # Window length of the second decomposition, which gives the time course.
    bandwidth: 3  # Width in Hz of the band around the participant's alpha peak.
    span: [-10, 5]  # Start and end of each epoch, in seconds from the event.

complex_ica:
  window_seconds: 0.1953125  # Length of the Hann window. Bands are centred at multiples of its inverse, 5.12 Hz.
  hop_seconds: 0.05  # Time from one window (a frame) to the next. 0 means one sample.
  band: [0, 51.2]  # The bands whose centres lie in this range (Hz) are decomposed.
  variants: [complex, real_map, time_domain]  # The kinds of ICA to fit. The last two are optional.
  components: 20  # Components per band. Fewer are fitted if the rank is lower or the data is too short.
  solver: lbfgs  # Or natural_gradient, the published rule, which is much slower.
  max_steps: 1000  # A fit that needs more iterations is reported as not converged.
  tolerance: 0.0001  # A fit has converged when no entry of its gradient is larger than this.
  held_out: 0.2  # Proportion of frames held out of the fit, to measure how independent the components are.
  rotation: least_imaginary  # Fixes each map's arbitrary phase. Or zero_sum: its imaginary parts sum to zero.
  trials:  # Epochs around the events in the sheet's `events` column, or around an epoched file's time zero.
    span: [-0.1, 0.9]  # Start and end of a trial, in seconds from its event.
    response: rt  # The response event. Trials are sorted by its latency. null keeps the recorded order.
    smoothing: 30  # ERP images are smoothed with a moving average over this many trials.
    only: false  # If true, a condition that has trials contributes only those to the decomposition.

microstates:
  band: [0.5, 50]  # The band-pass filter, in Hz. Relative alpha power is a proportion of the power in this band.
  epoch_seconds: 2  # The length of an epoch. Each epoch gives one map of alpha power.
  min_alpha_ratio: 0.5  # An epoch is alpha-dominant if relative alpha power reaches this value in any channel.
  min_epochs: 20  # A participant with fewer alpha-dominant epochs is excluded from this method.
  local_reference: true  # Reference each electrode to its neighbours for the epochs' maps. false: keep the reference of the cleaned EEG.
  clusters:  # Each participant's maps are clustered by fuzzy c-means.
    at_most: 8  # The number of clusters to begin with.
    max_correlation: 0.3  # Use one cluster fewer while two centres, each minus the mean map, correlate above this.
    drop_overlapping: true  # Also use one fewer while the distance between two centres is below either cluster's spread.
    fuzziness: 1.5  # The exponent of the fuzzy memberships.
    components: 5  # The number of principal components of the maps that are clustered. null: all.
    shrinkage: 0.1  # This proportion of an average cluster's total variance is added to the diagonal of each covariance.
    equal_volumes: true  # Give all clusters the same volume. false: a wide cluster may absorb the others.
    exponent_in_centres: true  # Weight the centres by the memberships raised to `fuzziness`. false: by the memberships themselves.
  stretch_seconds: 4  # Microstates are measured in blocks of this length, during which alpha stays in one class (frontal, central or occipital).
  max_stretches: null  # The most blocks to analyse per class and condition, taking the most typical first. null: all.
  map_seconds: 0.131  # The window over which alpha power is taken at each peak of global field power (GFP).
  transform_each_map: false  # true: wavelet-transform each such window separately, as published. The gain then depends on alpha's phase.
  smoothing_degrees: 25  # The width of the Gaussian that smooths each map. null: the published local average, which favours the edge of the cap.
  radius: 1  # How far a map's extremes may move within a microstate, as a multiple of the mean distance from Cz.
  sites: both  # The extremes that must stay in place during a microstate: both (maximum and minimum), or maximum.

dynamics:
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

gamma_waves:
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

complexity:  # Needs the extra of this name.
  rate: 128  # Every recording is resampled to this rate (Hz), because all the measures depend on it.
  band: [1, 30]  # Band-pass filter (Hz). A recording that does not cover this band is skipped.
  window_seconds: 2  # The measures are computed in windows of this length, and then averaged.
  surrogates: 2  # Phase-randomised surrogates per window, for relative_lempel_ziv.
  sample_order: 2  # Sample entropy's embedding dimension, m.
  sample_tolerance: 0.2  # Sample entropy's tolerance, r, in standard deviations.
  permutation_order: 3  # Permutation entropy's order: the number of samples in a pattern.
  higuchi_steps: 10  # The Higuchi fractal dimension's longest interval, k_max, in samples.

connectivity:  # Needs the extra of this name.
  epoch_seconds: 1  # Length of the Hann-tapered epochs. Lengthen them to measure delta.
  piece_epochs: 10  # Connectivity is estimated in blocks of this many epochs, and the blocks are averaged.
  bands: {}  # Bands to add to the standard ones, delta to gamma. For example, {slow: [5, 7]}.

voltage_microstates:  # Needs the extra of this name.
  rate: 128  # Every recording is resampled to this rate (Hz).
  band: [2, 20]  # Band-pass filter (Hz). A recording that does not cover this band is skipped.
  window_seconds: 2  # The maps are back-fitted separately in windows of this length.
  maps: 4  # Number of group-level microstate maps, from 4 to 8.
  peaks: 1000  # Peaks of global field power (GFP) that each participant contributes to the clustering.
  starts: 20  # Random initialisations of the clustering. The best solution is kept.
  min_seconds: 0.03  # The samples of a shorter microstate are reassigned to its neighbours.
# End of the methods' blocks.

segments:  # Features are also computed for short segments of each condition, and written to segments.tsv.
  seconds: 60  # The length of the segments that give a feature's time course within a condition, or null for no time course.
  before_rating: 15  # Each rating is paired with the features of this many seconds before it.
  min_clean_share: 0.5  # A segment gets no values if less than this proportion of it is clean.

statistics:  # The group statistics. See docs/statistics.md.
  main:  # Your main hypothesis. It selects the rows of tests.tsv that are corrected for multiple comparisons as a separate family.
    features: []  # The features that it is about, such as [spectra.beta_power]. They become primary features. Empty: all primary features.
    contrast: null  # A contrast such as `meditation - rest`, one condition, or a model term such as group:condition. null: all contrasts.
    session: null  # A change such as `post - pre`, or one session. null: the endpoint minus the first session.
    groups: null  # A difference such as `expert - novice`, one group, or all. null: all pairs of groups.
    predictor: null  # The rating (for a slope) or the score (for a correlation) that it is about. null: every one.
    test: null  # The test, such as baseline_ancova or anova. null: chosen from the design.
  model: null  # The fixed effects of a linear mixed model, such as condition * group + session + age.
  smallest_effect: null  # The smallest effect size of interest, in standard deviations, such as 0.5. Setting it adds equivalence tests (tost).
  primary: {}  # Primary features to use instead of a method's default ones, such as {spectra: [theta_power]}.
  permutations: 9999  # The number of permutations in permutation and cluster tests. Small studies use all possible permutations.
  scores: []  # Columns of the participants sheet to test, such as `hours`. `valence` stands for the pair valence_before and valence_after.
  covariates: []  # Columns of the participants sheet to adjust group comparisons for, such as age. They may hold numbers or categories.
  endpoint: null  # The session that the main analysis compares with the first of `sessions`. null: the last one.
  sham_draws: 1000  # The number of sham contrasts drawn by the target `sham`, which checks for bias from conditions of unequal duration.

robustness:  # Sensitivity analyses: the target `robustness` repeats the analysis with other settings. See docs/checks.md.
  crossed: false  # true: also run every combination of the variants.
  variants:  # Each has a name. `set` changes settings of `clean` or of a method, and `methods` resets every method's settings.
    - {name: no_ica, set: {clean: {ica: {algorithm: null}}}}  # Without the artifact ICA.
    - {name: recorded_reference, set: {clean: {reference: recorded}}}  # Without re-referencing.
    - name: published  # Each method with its published settings,
      methods: published  # except for complex ICA's solver, hop and number of components, which take hours as published.
      set: {complex_ica: {solver: lbfgs, hop_seconds: 0.05, components: 32}}  # These fit the same model faster.
    - {name: default, methods: default}  # Each method with the defaults in this file.

figures:  # The target `figures` draws the source papers' numbered figures from your data.
  subject: null  # The ID of the participant to show in figures of one example. null: the first who has the data (for some items of li2008, a typical one).

simulation:  # The simulated study that `recordings: simulated` generates. Each preset has its own.
  design: demo  # The effects to simulate: demo, or a preset's name for that paper's finding.
  subjects: 8  # The number of participants.
  full_subjects: 30  # The number of participants when full_size is true.
  full_size: false  # true: simulate full_subjects participants, and full_seconds of each stage.
  groups: [expert, novice]  # The participants are divided among these groups.
  ratings: {}  # Simulated ratings before and after, each with its mean change, such as {arousal: -2}.
  caps: [biosemi128, biosemi32, biosemi32, biosemi32]  # The caps, given to the participants in turn: names of MNE montages, or lists of electrodes.
  rate: 512  # The sampling rate.
  stages:  # The parts of each recording, in order. The design needs these names. Add `condition` to give a stage's condition another name.
    - {name: rest, seconds: 60, full_seconds: 180}  # The baseline.
    - {name: meditation, seconds: 100, full_seconds: 600, events: press, audio: true}  # With button presses and an audio track.
