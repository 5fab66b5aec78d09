"""An energy-system optimiser whose model and results live in one SQLite file."""
