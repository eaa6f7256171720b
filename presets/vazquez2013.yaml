# Vázquez, Jin, Dauwels and Vialatte (2013): paroxysmal gamma waves during Bhramari Pranayama,
# a yoga practice in which one hums while exhaling.
# The paper learns the detector's limits from marked waves. Name your sheet of marks in
# gamma_waves.marks. Without marks, typical limits from the paper are used. Noise alone can meet
# these, so `rate` rises with the amplitude of the noise. Base your conclusions on `excess_rate`.
methods: [gamma_waves]
line_frequency: 25  # Notch filters at every multiple remove 50 Hz line noise, but not 60 Hz.

clean:
  rate: 2048
  highpass: 1
  lowpass: 300
  ica: {algorithm: null}
  artifacts: {remove: []}  # Blinks are not removed, because SOBI separates them.

gamma_waves:
  separation: {variance: 0.95, max_sources: null, noise_correction: true, refit: {highpass: null}}
  detector:
    highpass: null
    lowpass: null
    deviation: standard
    height: 1.2
    rebound: [0.06, 0.85]
    max_seconds: 0.047
  selection: {min_rate: 10, percentile: 80, times_chance: null, train_waves: null}

simulation:
  design: vazquez2013
  subjects: 3
  full_subjects: 3
  groups: [beginner, intermediate, expert]
  caps: [biosemi128]
  rate: 2048
  stages:
    - {name: rest, seconds: 20, full_seconds: 120}
    - {name: meditation, seconds: 70, full_seconds: 220, audio: true}
    - {name: rest_after, condition: rest, seconds: 20, full_seconds: 120}
