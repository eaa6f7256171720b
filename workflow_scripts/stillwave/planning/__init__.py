"""From a study to each rule's inputs, parameters and resources. It stays light, as `study` does."""
