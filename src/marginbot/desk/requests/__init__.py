"""What clients ask of the desk during a call, and what the desk decides."""
