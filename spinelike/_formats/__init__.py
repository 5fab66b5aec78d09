"""Other tools' files, to and from datasets."""
