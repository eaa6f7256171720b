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
  window_seconds: 2.048  # Welch windows, which overlap by half.
  band: [3, 17]  # The range of the posterior spectrum.
  alpha_band: [7, 13]  # Where the alpha area is taken.
  peak_band: [7, 13]  # Where the highest peak is sought.
  piece_seconds: 30  # Features are means over pieces this long; null: whole conditions.
  decibels: true  # false: linear power.
  aperiodic_band: [2, 30]  # The range of the 1/f fit.
  bands: {}  # Beside delta to gamma: {slow: [5, 7], upper_alpha: {from_peak: [0, 2]}}.
  regions: {}  # Beside the whole head, posterior and frontal_midline: {midline: [Fz, Cz], top: {around: Cz, degrees: 25}}.
  total_band: [1, 45]  # What relative power is a share of.
  asymmetry: [F3, F4]  # Frontal alpha asymmetry is taken at the cap's mirrored pair nearest to these.

fourier_ica:
  window_seconds: 2.048  # Sine windows, which overlap by half.
  band: [3, 17]  # The frequencies that are decomposed.
  alpha_band: [7, 13]  # Where the alpha area is taken.
  peak_band: [7, 13]  # Where the highest peak is sought.
  piece_seconds: 30  # Features are means over pieces this long; null: whole conditions.
  decibels: true  # false: linear power.
  components: 15  # Lowered to the data's rank where that is less.
  starts: 8  # Random starts. The one whose components recur best is kept.
  template: posterior_alpha  # Or a sheet with `channel` and `weight`: the map to look for.
  min_likeness: 0.5  # A fit whose best component is less like the template (0 to 1) is not used.
  evolution:  # Alpha amplitude around the sheet's `events`.
    window_seconds: 1.024  # Windows of the refit.
    bandwidth: 3  # Width of the band around the subject's peak.
    span: [-10, 5]  # From before to after each event.

complex_ica:
  window_seconds: 0.1953125  # Hann windows. Bands lie at the multiples of its inverse, 5.12 Hz.
  hop_seconds: 0.05  # From one frame to the next; 0: one sample.
  band: [0, 51.2]  # The bands centred in this range are decomposed.
  variants: [complex, real_map, time_domain]  # The last two may be left out.
  components: 20  # Per band. Lowered to the data's rank, and to what the frames support.
  solver: lbfgs  # Or natural_gradient: the published rule, from the identity and without sphering.
  max_steps: 1000  # A fit that needs more is reported as not converged.
  tolerance: 0.0001  # A fit has converged when no entry of its gradient is larger.
  held_out: 0.2  # The share of frames kept from the fit, to measure residual dependence on.
  rotation: least_imaginary  # A map's standard phase. zero_sum: its imaginary parts sum to zero.
  trials:  # Around the sheet's `events`, or the time zero of an epoched file.
    span: [-0.1, 0.9]  # From before to after each event.
    response: rt  # The event whose delay sorts the trials, or null.
    smoothing: 30  # ERP images are averaged over this many trials.
    only: false  # true: decompose only the trials, in conditions that have them.

microstates:
  band: [0.5, 50]  # The power that alpha is a share of.
  epoch_seconds: 2  # Each epoch gives one map of alpha power.
  min_alpha_ratio: 0.5  # An epoch is alpha-dominant if alpha has this share of any channel's power.
  min_epochs: 20  # A subject with fewer alpha-dominant epochs is skipped.
  local_reference: true  # Map each electrode against those around it. false: in the cleaning's reference.
  clusters:  # Fuzzy c-means of a subject's maps.
    at_most: 8  # How many clusters to begin with.
    max_correlation: 0.3  # One is dropped while two centres, less the mean map, correlate more.
    drop_overlapping: true  # Also while two centres are closer than their clusters are wide.
    fuzziness: 1.5  # The exponent of the memberships.
    components: 5  # Principal components of the maps to cluster in; null: all.
    shrinkage: 0.1  # Added to a covariance in each direction, as a share of a cluster's total variance.
    equal_volumes: true  # false: a wide cluster may swallow the others.
    exponent_in_centres: true  # false: centres are weighted by the plain memberships.
  stretch_seconds: 4  # Microstates are sought in stretches this long that stay in one class.
  max_stretches: null  # Per class and condition, the most typical first; null: all.
  map_seconds: 0.131  # The window of the power map at each peak of field power.
  transform_each_map: false  # true: take alpha from that window alone, whose gain then depends on the phase.
  smoothing_degrees: 25  # A Gaussian mean of each map. null: within the mean distance from Cz, which favours the rim.
  radius: 1  # How far an extreme may move within a microstate, in mean distances from Cz.
  sites: both  # Which extremes must stay: both, or maximum.

dynamics:
  window: 0.24  # Length of each fit. auto: the longest that passes the sweep in every subject.
  rate: 128  # The rate of the fit. Magnitudes depend on it.
  band: [1, 47]  # The pass band of the fit.
  dimensions: auto  # At most this many principal axes. auto: half a window's independent samples.
  min_magnitude: 0.1  # Eigenvalues nearer to the origin are left out.
  resamples: 100  # Of the published KS bootstrap.
  permutations: 999  # Of the KS test that permutes blocks.
  block_seconds: 4.8  # Length of those blocks.
  subsets: [top, muse, emotiv2, emotiv7, emotiv14]  # Sets of electrodes to fit again.
  own_subsets: {}  # More sets, by name: {midline: [Fz, Cz, Pz]}.
  top_electrodes: 8  # How many electrodes make a subject's top set.
  pick_share: 0.2  # Share of the blocks that picks the top set, and is not tested. 0: all do both.
  sweep:  # ADF and KPSS tests of the residuals, for each length of window.
    windows: [0.2, 0.22, 0.24, 0.26, 0.28, 0.3, 0.4, 0.5, 0.75, 1]  # The lengths to try.
    max_windows: 100  # Windows tested at each length, spread evenly; null: all.
    lags: 0  # Lags of both tests, in samples.
    tolerance: 0.2  # A length passes if neither test speaks against it in a larger share.

gamma_waves:
  restore: [muscle, line_noise, channel_noise]  # Removed components to put back, as waves can pass for these.
  min_bandwidth: 70  # A recording whose content ends lower is skipped.
  separation:  # PCA, then SOBI.
    variance: 0.99  # The share of the variance that PCA keeps.
    max_sources: 32  # At most this many components, or null for no limit.
    lag_seconds: 0.05  # SOBI's longest lag.
    noise_correction: false  # true: whiten with the noise variance of rest taken off.
    refit:  # A second fit, without slow activity. It is used if it shows more waves.
      highpass: 8  # Its filter, or null for no second fit.
      variance: 1  # The share of the variance that its PCA keeps, within max_sources.
  detector:
    highpass: 8  # Slower activity is filtered out before peaks are sought, unless null.
    lowpass: 100  # Faster activity too.
    deviation: robust  # The unit of height: robust (from the median) or standard.
    height: 3  # α: the least height of the main peak, in deviations.
    rebound: [0.05, 0.85]  # ρ₁ and ρ₂: the rise after the trough, as a share of the fall to it.
    max_seconds: 0.08  # τ: from the onset to the minor peak.
  marks: null  # A sheet of marked waves (`subject`, `time`), to learn α, ρ₁, ρ₂ and τ from.
  examples: 60  # How many marks of a signal are learnt from. The rest test the detector.
  selection:  # A source is kept if it meets all three in one condition or phase of the breath.
    min_rate: 5  # Waves a second.
    percentile: 0  # Of the sources' rates.
    times_chance: 2  # A multiple of the rate in surrogates and upside down, or null for no such test.
    train_waves: 10  # With times_chance, the seconds that hold this many waves are also judged alone, unless null.
  breath:  # Annotations that mark the phases, where the sheet gives no `audio`.
    exhalation: exhalation  # The event that starts an exhalation.
    inhalation: inhalation  # The event that starts an inhalation.

complexity:  # Needs the extra of this name.
  rate: 128  # Every recording is resampled to this rate, on which all the measures depend.
  band: [1, 30]  # The pass band. A recording that does not hold it is skipped.
  window_seconds: 2  # Each window is measured by itself.
  surrogates: 2  # Of each window, for relative_lempel_ziv.
  sample_order: 2  # m: how many samples must match, for sample entropy.
  sample_tolerance: 0.2  # r: how closely, in standard deviations.
  permutation_order: 3  # The samples in a pattern, for permutation entropy.
  higuchi_steps: 10  # k_max: the longest step, in samples.

connectivity:  # Needs the extra of this name.
  epoch_seconds: 1  # Hann windows, on four grids that are a quarter of an epoch apart.
  piece_epochs: 10  # Coupling is estimated across this many epochs at a time.
  bands: {}  # Beside delta to gamma: {slow: [5, 7]}.

voltage_microstates:  # Needs the extra of this name.
  rate: 128  # Every recording is resampled to this rate.
  band: [2, 20]  # The pass band. A recording that does not hold it is skipped.
  window_seconds: 2  # Each window is segmented by itself.
  maps: 4  # How many the group shares, from 4 to 8.
  peaks: 1000  # Peaks of field power that each subject gives to them.
  starts: 20  # Random starts of the clustering. The best is kept.
  min_seconds: 0.03  # A shorter microstate is shared out between its neighbours.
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
  subject: null  # The ID of the participant to show in figures of one example. null: the first participant.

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
