"""Couriers that carry what the desk has queued: to chats, to SMS and to the order system.

Each has a `round` that does a bounded piece of work, and is true while there may be more.
"""
