# A simulated study, as a user of format version 1 left it. Nothing in this folder may change.
recordings: recordings.tsv
participants: participants.tsv
contrasts: [[meditation, rest]]
clean:
  ica: {components: 10}
fourier_ica: {components: 6, starts: 4, template: template.tsv}
complex_ica: {band: [5, 16], components: 4}
dynamics:
  dimensions: 6
  resamples: 20
  permutations: 199
  subsets: [top]
  own_subsets: {midline: [Fz, Cz, Pz]}
  sweep: {windows: [0.24, 0.5], max_windows: 30}
gamma_waves:
  separation: {max_sources: 10}
  marks: marks.tsv
statistics: {scores: [hours, calm], permutations: 999, sham_draws: 40}
robustness:
  variants:
    - {name: linear, set: {spectra: {decibels: false}}}
