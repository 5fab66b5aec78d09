"""What can be done with a database. The Python API and the command line both go through here."""
