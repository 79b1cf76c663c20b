"""The rehearsal in a browser: one page, served on loopback."""
