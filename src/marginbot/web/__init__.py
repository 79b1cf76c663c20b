"""The board and the HTTP API. Each checks who asks, calls one function and renders it."""
