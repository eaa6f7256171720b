window_seconds: 2.048  # Length of the Welch windows, which overlap by 50%.
band: [3, 17]  # Range in Hz in which the alpha peak is assessed. It must contain the next two.
alpha_band: [7, 13]  # Alpha power is the area under the PSD in this range.
peak_band: [7, 13]  # Search range for the alpha peak.
piece_seconds: 30  # Features are computed in blocks of this length, then averaged. null: use whole conditions.
decibels: true  # Express power in dB. false: linear power.
aperiodic_band: [2, 30]  # Frequency range of the aperiodic (1/f) fit.
bands: {}  # Bands to add to delta, theta, alpha, beta and gamma, such as {slow: [5, 7], upper_alpha: {from_peak: [0, 2]}}.
regions: {}  # Regions to add to the whole head, posterior and frontal_midline, such as {midline: [Fz, Cz], top: {around: Cz, degrees: 25}}.
total_band: [1, 45]  # Relative power is a band's power divided by the power in this range.
asymmetry: [F3, F4]  # Frontal alpha asymmetry uses the cap's left-right pair that is nearest to these positions.
