band: [0.5, 50]  # The band-pass filter, in Hz. Relative alpha power is a proportion of the power in this band.
epoch_seconds: 2  # The length of an epoch. Each epoch gives one map of alpha power.
min_alpha_ratio: 0.5  # An epoch is alpha-dominant if relative alpha power reaches this value in any channel.
min_epochs: 20  # A participant with fewer alpha-dominant epochs is excluded from this method.
local_reference: true  # Reference each electrode to its neighbours for the epochs' maps. false: keep the reference of the cleaned EEG.
clusters:  # Each participant's maps are clustered by fuzzy c-means.
  at_most: 8  # The number of clusters to begin with.
  max_correlation: 0.3  # Use one cluster fewer while two centres, each minus the mean map, correlate above this.
  drop_overlapping: true  # Also use one fewer while the distance between two centres is below either cluster's spread.
  fuzziness: 1.5  # The exponent of the fuzzy memberships.
  components: 5  # The number of principal components of the maps that are clustered. null: all.
  shrinkage: 0.1  # This proportion of an average cluster's total variance is added to the diagonal of each covariance.
  equal_volumes: true  # Give all clusters the same volume. false: a wide cluster may absorb the others.
  exponent_in_centres: true  # Weight the centres by the memberships raised to `fuzziness`. false: by the memberships themselves.
stretch_seconds: 4  # Microstates are measured in blocks of this length, during which alpha stays in one class (frontal, central or occipital).
max_stretches: null  # The most blocks to analyse per class and condition, taking the most typical first. null: all.
map_seconds: 0.131  # The window over which alpha power is taken at each peak of global field power (GFP).
transform_each_map: false  # true: wavelet-transform each such window separately, as published. The gain then depends on alpha's phase.
smoothing_degrees: 25  # The width of the Gaussian that smooths each map. null: the published local average, which favours the edge of the cap.
radius: 1  # How far a map's extremes may move within a microstate, as a multiple of the mean distance from Cz.
sites: both  # The extremes that must stay in place during a microstate: both (maximum and minimum), or maximum.
