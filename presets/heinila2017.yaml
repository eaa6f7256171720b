# Heinilä (2017): posterior alpha in meditation and rest, at the sensors and by Fourier-ICA.
methods: [spectra, fourier_ica]

# The thesis judged its artifact components by eye, for which ICLabel stands in. The rest of the
# cleaning is ours.
clean:
  ica: {algorithm: fastica, components: 0.95}
  artifacts: {own_evidence: false}

spectra: {peak_band: [3, 17], piece_seconds: null, decibels: false}
fourier_ica: {peak_band: [3, 17], piece_seconds: null, decibels: false, starts: 1}

statistics:
  primary:
    spectra: [alpha_area, alpha_peak]
    fourier_ica: [alpha_area, alpha_peak]

simulation:
  design: heinila2017
  subjects: 10
  full_subjects: 30
  groups: []
  caps: [GSN-HydroCel-128]
  rate: 1000
  stages:
    - {name: rest, seconds: 45, full_seconds: 90}
    - {name: meditation, seconds: 120, full_seconds: 600, events: press}
