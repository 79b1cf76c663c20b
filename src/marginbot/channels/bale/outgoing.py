"""Reduces one of aiogram's calls to the fields that Bale lists, since it may refuse others."""

from typing import Any

from aiogram.methods import TelegramMethod
from aiogram.types import InlineKeyboardMarkup, ReplyKeyboardMarkup

from marginbot.channels.bale import markdown
from marginbot.channels.failures import Rejected
from marginbot.channels.messenger import CAPTION_LIMIT, TEXT_LIMIT
from marginbot.channels.splitting import utf16_units

Json = dict[str, Any]

_SENT = ("chat_id", "reply_to_message_id", "reply_markup")
_EDITED = ("chat_id", "message_id", "reply_markup")
_FIELDS = {
    "getMe": (),
    "getUpdates": ("offset", "limit", "timeout"),
    "getWebhookInfo": (),
    "deleteWebhook": (),
    "sendMessage": (*_SENT, "text"),
    "sendPhoto": (*_SENT, "caption", "photo"),
    "sendDocument": (*_SENT, "caption", "document"),
    "editMessageText": (*_EDITED, "text"),
    "editMessageReplyMarkup": _EDITED,
    "deleteMessage": ("chat_id", "message_id"),
    "answerCallbackQuery": ("callback_query_id", "text", "show_alert"),
    "getFile": ("file_id",),
    "sendChatAction": ("chat_id", "action"),
    "setMyCommands": ("commands",),
}
_LIMITS = {"text": TEXT_LIMIT, "caption": CAPTION_LIMIT}
_COPY_LIMIT = 256


def fields_of(method: TelegramMethod[Any]) -> Json:
    name = method.__api_method__
    if name not in _FIELDS:
        raise Rejected(f"Bale has no method {name}")
    fields = {f: value for f in _FIELDS[name] if (value := getattr(method, f)) is not None}
    is_message, copied = "reply_markup" in _FIELDS[name], []
    for field in _LIMITS.keys() & fields.keys():
        text, styled = fields[field], markdown.styled(fields[field])
        is_styled = is_message and utf16_units(styled) <= _LIMITS[field]
        fields[field] = styled if is_styled else markdown.literal(text)
        copied = markdown.to_copy(text) if is_message else []
    if markup := _markup(fields.pop("reply_markup", None), copied):
        fields["reply_markup"] = markup
    if "commands" in fields:
        fields["commands"] = [
            {"command": each.command, "description": markdown.literal(each.description)}
            for each in fields["commands"]
        ]
    return fields


def _markup(markup: object, copied: list[str]) -> Json | None:
    """Each part to copy gets a button, unless the message brings the menu: it cannot have both."""
    if isinstance(markup, ReplyKeyboardMarkup):
        listed = {"text", "request_contact"}
        keys = [
            [k.model_dump(include=listed, exclude_none=True) for k in r] for r in markup.keyboard
        ]
        return {"keyboard": keys}
    rows = [
        [{"text": f"📋 {text}", "copy_text": {"text": text}}]
        for text in copied
        if len(text) <= _COPY_LIMIT
    ]
    if not isinstance(markup, InlineKeyboardMarkup):
        return {"inline_keyboard": rows} if rows else None
    listed = {"text", "callback_data", "url", "copy_text"}
    for row in markup.inline_keyboard:
        rows.append([button.model_dump(include=listed, exclude_none=True) for button in row])
    return {"inline_keyboard": rows}
