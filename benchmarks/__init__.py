"""Times spinelike against PyPSA on the same systems. Run `python -m benchmarks --help`."""
