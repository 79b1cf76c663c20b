"""Turns bytes into rows of text, whatever program saved them."""
