"""Writes the reference pages of the manual from the catalogue and the rules: `python -m spinelike._manual`."""
