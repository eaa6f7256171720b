# Every setting and its default. A study's own config.yaml lists only what it changes.
# Times are in seconds, and frequencies in hertz.

title: null  # The study's name, which heads the report and the results section.
recordings: simulated  # A sheet, a BIDS root, or `simulated`. A study must name its own.
participants: null  # A sheet with `subject`, and optionally `group`. A BIDS root has its own.
encoding: auto  # The code page of sheets that are not Unicode, such as cp1251. auto: guess, and say so.
ratings: null  # A sheet with `subject`, `time` and ratings that were given during the recording.
sessions: []  # Sessions to keep apart and compare, in order: [pre, post]. Default: they are pooled.
conditions: {}  # BIDS only: {meditation: {task: [med1, med2]}}. Default: one per task.
contrasts: auto  # Pairs, first minus second: [[meditation, rest]]. auto: each against rest, else all pairs.
methods: [spectra, fourier_ica, complex_ica, microstates, dynamics, gamma_waves]  # Also: complexity, connectivity, voltage_microstates.
preset: null  # A paper's methods and published settings: see presets/.
montage: auto  # The cap: auto, one of MNE's montage names, or a file of positions.
board: null  # For BrainFlow's own files: the device, such as cyton or muse_2, or its BrainFlow ID.
rate: auto  # The rate at which XDF and headsets' text files were recorded. auto: the device's rate that fits their time stamps.
line_frequency: auto  # Mains hum to remove, with its harmonics: auto (as BIDS states, or as found), a frequency, or null.
seed: 0  # Every random choice follows from this.
strict: false  # true: the first failed subject stops the run.

channels:  # For files that do not say, or say it wrongly.
  names: {}  # The electrode behind a label: {EXG Channel 0: Fp1}.
  types: {}  # eeg, eog, ecg, emg, stim or misc, by label: {EXG1: eog}.
  unit: auto  # What the file's numbers really are: V, mV, uV, nV, or the microvolts that 1 stands for. auto: as the file says.
  reference: null  # The electrode that was recorded against, to restore if it was not saved: Cz.

clean:
  rate: 512  # Faster recordings are downsampled to this rate; none is upsampled.
  highpass: 1.0  # Lower edge of the pass band.
  lowpass: null  # Upper edge of the pass band, or null for none.
  reference: auto  # average, recorded, or a list of electrodes. auto: average from 8 electrodes on, else recorded.
  min_seconds: 10  # A condition with less clean time than this is left out.
  bad_channels:
    flat_seconds: 5  # A channel that is flat for longer is bad.
    max_microvolts: 60  # So is one whose typical second has a larger standard deviation at 1 to 45 Hz.
    min_correlation: auto  # With what its neighbours predict. auto: 0.2 on 8 electrodes, 0.4 on 14 to 32, and 0.6 on 128.
    max_noise: 5  # Unpredicted amplitude, as a multiple of the median channel's.
    time_share: 0.3  # A channel is bad if it fails for this share of the time.
    max_share: 0.3  # A subject with a larger share of bad channels is excluded.
  bad_stretches:
    action: annotate  # annotate, asr (repair by artifact subspace reconstruction) or keep.
    max_amplitude: 3  # Outside the alpha band, in half of the channels, as a multiple of the usual.
    max_channel_noise: 8  # One channel's unpredicted amplitude, as a multiple of its usual.
    asr_cutoff: 20  # Standard deviations above which `asr` rebuilds a component.
  ica:
    algorithm: infomax  # infomax (extended, by Picard), fastica, or null for no artifact ICA.
    components: 30  # At most this many; below 1, the share of the variance to keep.
    interpolate_first: false  # true: interpolate bad channels before the ICA, not after.
    wide_band: true  # Fit and label at 1 to 100 Hz, as ICLabel was trained. false: between highpass and lowpass.
  artifacts:
    remove: [eye, heart, muscle, line_noise, channel_noise]  # The classes to remove. Without an ICA, `eye` leaves blinks out.
    min_probability: 0.8  # How sure ICLabel must be.
    eog_correlation: 0.7  # A component this like the EOG, or else the forehead, is an eye, unless ICLabel says brain.
    ecg_correlation: 0.4  # The same for an ECG channel and the heart.
    own_evidence: true  # Weigh each component's spectrum, map and course too. false: ICLabel and the two limits above alone.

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

segments:  # The parts of a condition that get features of their own, in segments.tsv.
  seconds: 60  # The course of a sitting is followed in steps of this length, unless null.
  before_rating: 15  # A rating gets the features of so many seconds before it.
  min_clean_share: 0.5  # A segment with less clean time has no values.

statistics:
  main:  # The hypothesis: the rows of tests.tsv that are corrected as a family of their own.
    features: []  # Such as [spectra.beta_power]. They become primary. Default: all primary features.
    contrast: null  # `meditation - rest`, a condition, or a model's term such as group:condition. Default: all contrasts.
    session: null  # `post - pre`, or one session. Default: the endpoint minus the first.
    groups: null  # `expert - novice`, one group, or all. Default: all pairs of groups.
    predictor: null  # The rating of a slope, or the score of a correlation. Default: each.
    test: null  # Such as baseline_ancova or anova. Default: it follows from the design.
  model: null  # A mixed model's fixed effects: condition * group + session + age.
  smallest_effect: null  # In standard deviations, such as 0.5. It adds the equivalence test tost.
  primary: {}  # Primary features in place of a method's own: {spectra: [theta_power]}.
  permutations: 9999  # For permutation and cluster tests. Small studies get every permutation.
  scores: []  # Participants' columns to test: `hours`, or `valence` for valence_before and valence_after.
  covariates: []  # Participants' columns to hold equal between groups: numbers or categories.
  endpoint: null  # The one of `sessions` that the main question compares with the first. null: the last.
  sham_draws: 1000  # How many sham contrasts the target `sham` makes, to check for a bias from unequal durations.

robustness:  # The other settings that the target `robustness` tries.
  crossed: false  # true: every combination of the variants too.
  variants:  # `set` changes clean or a method's block; `methods` resets the methods' blocks.
    - {name: no_ica, set: {clean: {ica: {algorithm: null}}}}  # Without the artifact ICA.
    - {name: recorded_reference, set: {clean: {reference: recorded}}}  # As the file has it.
    - name: published  # Each method as in its paper's preset,
      methods: published  # but for complex ICA's solver, hop and size, which take hours as published.
      set: {complex_ica: {solver: lbfgs, hop_seconds: 0.05, components: 32}}  # The same model, faster.
    - {name: default, methods: default}  # Each method as in this file.

figures:  # The papers' numbered figures, which the target `figures` draws.
  subject: null  # The participant in figures that show one example. Default: the first.

simulation:  # The study that `recordings: simulated` makes. A preset has its own.
  design: demo  # What is planted: demo, or a preset's name for that paper's finding.
  subjects: 8  # How many.
  full_subjects: 30  # How many at full size.
  full_size: false  # true: full_subjects, and each stage's full_seconds.
  groups: [expert, novice]  # The subjects are divided among these.
  ratings: {}  # Made-up ratings before and after, with their mean change: {arousal: -2}.
  caps: [biosemi128, biosemi32, biosemi32, biosemi32]  # In turn: MNE's names, or lists of electrodes.
  rate: 512  # Sampling rate.
  stages:  # In order. The design needs these names; each may have a `condition` of another name.
    - {name: rest, seconds: 60, full_seconds: 180}  # The baseline.
    - {name: meditation, seconds: 100, full_seconds: 600, events: press, audio: true}  # With presses and sound.
