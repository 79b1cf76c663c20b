"""What the book says: contracts, the market, and accounts from their facts."""
