"""What the risk desk does, one module per job."""
