"""The risk desk's board."""
