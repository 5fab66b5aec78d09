"""A file for each family of charts."""
