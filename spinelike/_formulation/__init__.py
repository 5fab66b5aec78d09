"""The equations. `parts` holds the things of a model with their variables, and `rules` what is true of them."""
