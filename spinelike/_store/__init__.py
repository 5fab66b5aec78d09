"""The SQLite file: its tables and views, reading the input and writing results."""
