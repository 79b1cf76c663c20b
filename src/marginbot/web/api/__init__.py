"""The API for the back office and the trading system."""
