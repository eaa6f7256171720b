# Van Engen (2022): dynamic modes during meditation, compared with rest before and after it.
methods: [spectra, dynamics]

clean:
  lowpass: 47
  bad_stretches: {action: asr}
  ica: {components: 256, interpolate_first: true, wide_band: false}  # Capped at the data's rank.
  artifacts: {own_evidence: false}

# The thesis used 32 electrodes, which have rank 31 after average referencing.
# Data from a denser cap are also reduced to 31 principal components.
dynamics: {rate: 512, dimensions: 31, pick_share: 0, sweep: {max_windows: null}}

statistics:
  primary:
    dynamics: [magnitude_median, frequency_median]

simulation:
  design: vanengen2022
  subjects: 10
  full_subjects: 22
  groups: []
  ratings: {valence: 0.2, arousal: -2}
  caps: [biosemi32]
  rate: 512
  stages:
    - {name: before, condition: rest, seconds: 30, full_seconds: 120}
    - {name: meditation, seconds: 90, full_seconds: 960}
    - {name: after, condition: rest, seconds: 30, full_seconds: 120}
