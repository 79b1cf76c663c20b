"""Clients for the outside services. Nothing is imported here, because aiogram is slow to load."""
