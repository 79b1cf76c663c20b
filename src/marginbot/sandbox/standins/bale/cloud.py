"""What Bale holds for one bot, and the form in which it gives updates."""

import re
import secrets
from collections.abc import Callable
from datetime import datetime
from typing import Any

from marginbot.sandbox.standins.bale.quirks import Quirks
from marginbot.sandbox.standins.telegram.chats import BOT, Chat, Cloud, Json, Shown

_KINDS = ("message", "edited_message", "callback_query")
_UPDATES_KEPT = 2_000
_EMPTY = {
    "chat": {"title": "", "username": "", "photo": None},
    "from": {"last_name": None, "username": ""},
}
_ABSENT = {"text": "", "caption": "", "contact": None, "document": None, "forward_from": None}


class BaleCloud(Cloud):
    def __init__(self, now: Callable[[], datetime], quirks: Quirks) -> None:
        super().__init__(now)
        self.next_update_id = 0
        self._quirks = quirks

    def push(self, update: Json) -> int:
        """Queue an update that is given in Telegram's form. Bale tells of no block."""
        if "my_chat_member" in update:
            return -1
        update_id = super().push(
            {kind: self._event(body) if kind in _KINDS else body for kind, body in update.items()}
        )
        self.updates = dict(list(self.updates.items())[-_UPDATES_KEPT:])
        return update_id

    def new_query_id(self) -> str:
        return f"{1 if self._quirks.has_old_apps else 7}{secrets.randbits(56)}"

    def id_of(self, shown: Shown) -> int:
        if not self._quirks.scrambles_message_ids:
            return shown.id
        return shown.id * 2_654_435_761 % 2**32 - 2**31

    def message_json(self, chat: Chat, shown: Shown, sender: Json = BOT) -> Json:
        message = super().message_json(chat, shown, sender)
        if rows := [[{"text": text, "copy_text": {"text": text}}] for text in shown.copyable]:
            rows += message.get("reply_markup", {}).get("inline_keyboard", [])
            message["reply_markup"] = {"inline_keyboard": rows}
        return message

    def in_bales_form(self, message: Json) -> Json:
        quirks, message = self._quirks, dict(message)
        if origin := message.pop("forward_origin", None):
            message |= {"forward_from": origin.get("sender_user"), "forward_date": origin["date"]}
        if quirks.omits_entities:
            message.pop("entities", None)
        if quirks.omits_chat_type and "chat" in message:
            message["chat"] = _without(message["chat"], "type")
        if contact := message.get("contact"):
            number = re.sub(r"^\+?98", quirks.mobile_prefix, contact["phone_number"])
            contact = _without(contact, "user_id") if quirks.omits_contact_user_id else contact
            message["contact"] = contact | {"phone_number": number}
        if quirks.writes_empty_fields:
            padded = {name: _EMPTY[name] | message[name] for name in _EMPTY.keys() & message.keys()}
            message = _ABSENT | message | padded
        return message

    def _event(self, body: Any) -> Any:
        if not isinstance(body, dict):
            return body
        if "chat_instance" not in body:
            return self.in_bales_form(body)
        return _without(body, "chat_instance") | {"message": self.in_bales_form(body["message"])}


def _without(fields: Json, name: str) -> Json:
    return {key: value for key, value in fields.items() if key != name}
