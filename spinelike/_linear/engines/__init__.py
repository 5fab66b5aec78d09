"""The solvers. What an engine answers is a claim, which `solver.py` verifies."""
