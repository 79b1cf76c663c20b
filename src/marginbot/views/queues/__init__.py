"""The desk's working lists, a page at a time. Only the rows of that page are judged."""
