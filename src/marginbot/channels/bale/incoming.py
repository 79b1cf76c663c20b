"""Rebuilds what Bale sends in Telegram's form, from the fields that the bot reads.

Bale leaves out fields that aiogram requires, and writes an absent one as null, zero or empty.
"""

import re
from typing import Any

from aiogram.methods import TelegramMethod

Json = dict[str, Any]

_FORWARDED = ("forward_from", "forward_from_chat", "forward_date", "forward_origin")


def update(raw: Json) -> Json:
    """Raise if the update lacks something that cannot be made up, such as a chat's id."""
    rebuilt = {"update_id": raw["update_id"]}
    if query := raw.get("callback_query"):
        return rebuilt | {"callback_query": _press(query)}
    for kind in ("edited_message", "message"):
        if message := raw.get(kind):
            return rebuilt | {kind: _message(message, (message.get("from") or {}).get("id"))}
    return rebuilt


def result(method: TelegramMethod[Any], raw: Any) -> Any:
    name, told = method.__api_method__, raw if isinstance(raw, dict) else {}
    match name:
        case "getUpdates":
            return raw
        case "getMe":
            return _user(told) | {"is_bot": True}
        case "getWebhookInfo":
            unknown = {"has_custom_certificate": False, "pending_update_count": 0}
            return {"url": told.get("url") or "", **unknown}
        case "getFile":
            # Its size is left out, because it can be wrong.
            file_id = getattr(method, "file_id", None)
            return {"file_id": file_id, "file_unique_id": file_id, **_given(told, "file_path")}
        case "sendMessage" | "sendPhoto" | "sendDocument":
            chat = {"id": getattr(method, "chat_id", None), "type": "private"}
            return {"message_id": told.get("message_id") or 0, "date": _date(told), "chat": chat}
    return True


def _given(raw: Json, *names: str) -> Json:
    return {name: raw[name] for name in names if raw.get(name)}


def _date(raw: Json) -> Any:
    """To aiogram a date of zero means a message that cannot be read."""
    return raw.get("date") or 1


def _user(raw: Json) -> Json:
    return {"is_bot": False, "first_name": ""} | _given(
        raw, "id", "is_bot", "first_name", "last_name", "username"
    )


def _press(raw: Json) -> Json:
    sender = _user(raw["from"])
    # With no message there is nothing to edit, and the answer goes to the sender alone.
    message = raw.get("message") or {"chat": {"id": sender["id"]}}
    return {
        "id": str(raw["id"]),
        "from": sender,
        "chat_instance": "",
        "message": _message(message, sender["id"]),
        **_given(raw, "data"),
    }


def _message(raw: Json, sender_id: int | None) -> Json:
    chat_id = raw["chat"]["id"]
    kind = raw["chat"].get("type") or ("private" if chat_id == sender_id else "group")
    message = {
        "message_id": raw.get("message_id") or 0,
        "date": _date(raw),
        "chat": {"id": chat_id, "type": kind},
        **_given(raw, "text", "caption"),
    }
    if (sender := raw.get("from")) and sender.get("id"):
        message["from"] = _user(sender)
    if _given(raw, *_FORWARDED):
        message["forward_origin"] = {"type": "hidden_user", "date": 1, "sender_user_name": ""}
    if (contact := raw.get("contact")) and contact.get("phone_number"):
        # Telegram's numbers always name their country.
        number = re.sub("^0", "98", re.sub("^00", "", str(contact["phone_number"])))
        message["contact"] = {"phone_number": number, "first_name": ""} | _given(contact, "user_id")
    if (document := raw.get("document")) and document.get("file_id"):
        message["document"] = _file(document) | _given(document, "file_name", "mime_type")
    if sizes := raw.get("photo"):
        blank = {"width": 0, "height": 0}
        message["photo"] = [_file(size) | blank | _given(size, *blank) for size in sizes]
    if rows := (raw.get("reply_markup") or {}).get("inline_keyboard"):
        buttons = [[_given(b, "text", "callback_data", "copy_text") for b in row] for row in rows]
        message["reply_markup"] = {"inline_keyboard": buttons}
    return message


def _file(raw: Json) -> Json:
    return {"file_unique_id": raw["file_id"]} | _given(
        raw, "file_id", "file_unique_id", "file_size"
    )
