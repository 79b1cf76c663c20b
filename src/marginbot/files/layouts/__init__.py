"""Teaching the reader a layout that it has not seen, for any front end to ask about."""
