"""The chat bot: what clients and the desk can ask for, and its buttons."""
