"""Study files: reading, checking and resolving them."""
