"""The desk's board and the HTTP API. Each checks who is asking, calls one function and renders it."""
