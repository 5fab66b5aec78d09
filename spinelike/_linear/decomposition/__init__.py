"""Benders decomposition: a master that chooses what the pieces share, and pieces that answer with cuts."""
