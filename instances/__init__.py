"""Data that ships with the package: the Solomon instances and an example day."""
