"""What people read about expiring positions."""
