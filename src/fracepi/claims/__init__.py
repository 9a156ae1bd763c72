"""Comparing what a paper prints with what was computed."""
