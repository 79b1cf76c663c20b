"""What the desk is told when it has steered a liquidation."""

from marginbot.core.messages import Message


def resumed(client: str, orders_wait: bool) -> Message:
    return Message("desk-resumed-waiting" if orders_wait else "desk-resumed", client=client)
