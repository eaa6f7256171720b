# Heinilä (2017): posterior alpha in meditation and rest, at the sensors and by Fourier-ICA.
methods: [spectra, fourier_ica]

# In the thesis, artifact ICA components were identified by visual inspection. Here ICLabel
# classifies them instead. The other cleaning steps use Stillwave's defaults.
clean:
  ica: {algorithm: fastica, components: 0.95}
  artifacts: {own_evidence: false}

# As published: linear power, from whole conditions, with the peak sought over 3–17 Hz.
spectra: {peak_band: [3, 17], piece_seconds: null, decibels: false}
fourier_ica: {peak_band: [3, 17], piece_seconds: null, decibels: false, starts: 1}

statistics:
  primary:
    spectra: [alpha_area, alpha_peak]
    fourier_ica: [alpha_area, alpha_peak]

# With `recordings: simulated`, this makes data with the effect that the thesis reports.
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
