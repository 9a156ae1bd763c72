"""Results over ranges of omitted settings."""
