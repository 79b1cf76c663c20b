"""The typed rows of the lists, by subject."""
