# Li (2008): maps and microstates of alpha power in Zen meditators and controls.
methods: [microstates]

# The thesis filters to 0.5–50 Hz (microstates.band). It names no reference and removes no artifacts.
clean:
  highpass: 0.5
  reference: recorded
  bad_stretches: {action: keep}
  ica: {algorithm: null}

microstates:
  local_reference: false
  max_stretches: 1
  transform_each_map: true
  smoothing_degrees: null
  clusters:
    drop_overlapping: false
    components: null
    shrinkage: 0.001  # The thesis has none, but a cluster may have fewer maps than channels.
    equal_volumes: false
    exponent_in_centres: false

statistics:
  primary:
    microstates: [frontal_share, mean_duration]

simulation:
  design: li2008
  subjects: 16
  full_subjects: 16
  groups: [meditator, control]
  caps:
    - [Fp1, Fp2, F7, F3, Fz, F4, F8, FT7, FC3, FCz, FC4, FT8, T7, C3, Cz, C4, T8,
       TP7, CP3, CPz, CP4, TP8, P7, P3, Pz, P4, P8, O1, Oz, O2]
  rate: 1000
  stages:  # In the session, meditators meditate and controls relax.
    - {name: before, condition: rest_before, seconds: 40, full_seconds: 180}
    - {name: session, seconds: 160, full_seconds: 1200}
    - {name: after, condition: rest_after, seconds: 40, full_seconds: 180}
