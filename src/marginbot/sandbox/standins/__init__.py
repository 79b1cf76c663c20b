"""Strict local imitations of the outside services, for the demo and the tests."""
