"""A problem in other programs' forms: PuLP's objects, and LP and MPS files."""
