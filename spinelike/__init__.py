"""An energy-system optimiser whose model and results live in one SQLite file."""

__version__ = "0.1.0"
