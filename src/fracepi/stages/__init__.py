"""The pipeline's computations: each takes a study and returns tidy tables."""
