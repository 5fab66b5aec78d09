"""One solve, rolling windows, scenario sweeps, and the diagnosis of a failed run."""
