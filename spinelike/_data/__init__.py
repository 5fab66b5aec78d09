"""Values, datasets and results in plain form: what the other packages hand to each other."""
