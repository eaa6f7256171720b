"""The pages, the methods section and the provenance. Nothing here computes a result."""
