"""Talking to people: Telegram, SMS, and delivery of queued notices."""
