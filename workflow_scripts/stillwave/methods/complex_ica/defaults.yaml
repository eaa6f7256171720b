window_seconds: 0.1953125  # Length of the Hann window. Bands are centred at multiples of its inverse, 5.12 Hz.
hop_seconds: 0.05  # Time from one window (a frame) to the next. 0 means one sample.
band: [0, 51.2]  # The bands whose centres lie in this range (Hz) are decomposed.
variants: [complex, real_map, time_domain]  # The kinds of ICA to fit. The last two are optional.
components: 20  # Components per band. Fewer are fitted if the rank is lower or the data is too short.
solver: lbfgs  # Or natural_gradient, the published rule, which is much slower.
max_steps: 1000  # A fit that needs more iterations is reported as not converged.
tolerance: 0.0001  # A fit has converged when no entry of its gradient is larger than this.
held_out: 0.2  # Proportion of frames held out of the fit, to measure how independent the components are.
rotation: least_imaginary  # Fixes each map's arbitrary phase. Or zero_sum: its imaginary parts sum to zero.
trials:  # Epochs around the events in the sheet's `events` column, or around an epoched file's time zero.
  span: [-0.1, 0.9]  # Start and end of a trial, in seconds from its event.
  response: rt  # The response event. Trials are sorted by its latency. null keeps the recorded order.
  smoothing: 30  # ERP images are smoothed with a moving average over this many trials.
  only: false  # If true, a condition that has trials contributes only those to the decomposition.
