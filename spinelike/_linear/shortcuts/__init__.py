"""Quicker ways to the same optimum, each for a structure that energy models have."""
