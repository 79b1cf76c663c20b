"""Margin calls: opening and reviewing them, reaching the client, and releasing their orders."""
