"""How far a study's estimates and recommendation can be trusted."""
