window_seconds: 2.048  # Length of the short-time Fourier transform's sine windows, which overlap by 50%.
band: [3, 17]  # Frequency range in Hz that is decomposed.
alpha_band: [7, 13]  # Alpha power is the area under the PSD in this range.
peak_band: [7, 13]  # Search range for the alpha peak.
piece_seconds: 30  # Features are computed in blocks of this length, then averaged. null: use whole conditions.
decibels: true  # Express power in dB. false: linear power.
components: 15  # Number of ICA components. It is reduced if the data's rank is lower, or the data is too short.
starts: 8  # Number of random initialisations. The one with the most reproducible components is kept.
template: posterior_alpha  # The topography to look for: this built-in one, or a sheet with the columns `channel` and `weight`.
min_likeness: 0.5  # Minimum template match, from 0 to 1. A decomposition in which no component reaches it is not used.
evolution:  # The time course of alpha amplitude around the `events` of the recordings sheet.
  window_seconds: 1.024  # Window length of the second decomposition, which gives the time course.
  bandwidth: 3  # Width in Hz of the band around the participant's alpha peak.
  span: [-10, 5]  # Start and end of each epoch, in seconds from the event.
