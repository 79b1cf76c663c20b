"""The exchange's rules as pure functions: no clock, database or network."""
