# Li (2008): maps and microstates of alpha power in Zen meditators and controls.
methods: [microstates]

# The thesis filters to 0.5–50 Hz (microstates.band). It mentions neither a reference nor artifact
# removal, so this preset keeps the recorded reference, rejects no segments and runs no ICA.
clean:
  highpass: 0.5
  reference: recorded
  bad_stretches: {action: keep}
  ica: {algorithm: null}

# The published settings. docs/microstates.md says why the defaults differ.
microstates:
  local_reference: false
  max_stretches: 1
  transform_each_map: true
  smoothing_degrees: null
  clusters:
    drop_overlapping: false
    components: null
    shrinkage: 0.001  # The thesis uses none, but a cluster with fewer maps than channels needs some.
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
  stages:  # During `session`, the meditators meditate and the controls relax.
    - {name: before, condition: rest_before, seconds: 40, full_seconds: 180}
    - {name: session, seconds: 160, full_seconds: 1200}
    - {name: after, condition: rest_after, seconds: 40, full_seconds: 180}
