"""What can be computed from a study."""
