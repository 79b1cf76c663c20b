"""The jobs that wake the desk when something is due."""
