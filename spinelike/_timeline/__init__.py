"""Time slices, the scenario tree, and sampling values onto them."""
