"""The back office's tables."""
