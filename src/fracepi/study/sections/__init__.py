"""The sections of a study file: for each, its keys and the checks that look beyond one key."""
