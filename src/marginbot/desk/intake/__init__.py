"""Taking files onto the book: checked against it, counted once, and all or nothing."""
