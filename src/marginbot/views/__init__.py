"""What people and programs read: typed results here, and their sentences in `wording`."""
