"""The last hour: orders, their fills, and getting them to the order system."""
