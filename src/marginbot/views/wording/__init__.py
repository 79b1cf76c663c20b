"""The last step: typed results become messages. Nothing here reads the book."""
