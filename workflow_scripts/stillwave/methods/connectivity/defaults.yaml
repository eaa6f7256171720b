epoch_seconds: 1  # Length of the Hann-tapered epochs. Lengthen them to measure delta.
piece_epochs: 10  # Connectivity is estimated in blocks of this many epochs, and the blocks are averaged.
bands: {}  # Bands to add to the standard ones, delta to gamma. For example, {slow: [5, 7]}.
