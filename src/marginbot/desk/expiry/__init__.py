"""Expiry: what expires, clients' choices, reminders, the clearing house's list and its results."""
