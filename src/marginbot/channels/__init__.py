"""Telegram, Bale, SMS and the order webhook, and the delivery of what is queued for them."""
