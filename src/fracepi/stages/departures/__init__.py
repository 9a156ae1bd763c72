"""As-run results with one departure undone at a time."""
