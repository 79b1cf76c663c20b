"""The exchange's files."""
