"""Reaching people: linked chats, queued notices, and the fall-back to SMS and the phone."""
