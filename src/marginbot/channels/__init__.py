"""Telegram, SMS and the order webhook, and the delivery of what is queued through them."""
