"""Doubts: every reason to distrust a figure, with its scope, until it is settled or dismissed."""
