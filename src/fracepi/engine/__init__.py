"""From a model's equations to machine code."""
