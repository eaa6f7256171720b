# Anemüller, Sejnowski and Makeig (2003): complex ICA of the trials of a visual attention task.
methods: [complex_ica]

# The paper decomposes the EEG as recorded. It names no filter, so the default filters are kept.
clean:
  rate: 256
  reference: recorded
  ica: {algorithm: null}
  artifacts: {remove: []}  # Blinks are not removed: the complex ICA separates them.

complex_ica:
  hop_seconds: 0
  components: 1000  # One per channel, or fewer if the rank is lower or the data is too short.
  solver: natural_gradient
  max_steps: 30000  # The published rule needs thousands of iterations, at times over 10,000.
  held_out: 0
  rotation: zero_sum
  trials: {only: true}

statistics:
  primary:
    complex_ica: [alpha_delay_share]

simulation:
  design: anemuller2003
  subjects: 1
  full_subjects: 1
  groups: []
  caps:  # The paper has 31 electrodes, and does not name them.
    - [Fp1, Fp2, F3, Fz, F4, FC5, FC1, FC2, FC6, T7, C3, Cz, C4, T8, CP5, CP1, CP2, CP6,
       P7, P3, Pz, P4, P8, PO7, PO3, POz, PO4, PO8, O1, Oz, O2]
  rate: 256
  stages:  # One trial every 1.5 s. That gives 80 trials, or the paper's 582 with full_size.
    - {name: task, seconds: 123, full_seconds: 876, events: square}
