"""The Bot API methods that the stand-in knows."""

import json
import re
from collections.abc import Callable
from typing import Any

from marginbot.sandbox.standins.telegram import limits
from marginbot.sandbox.standins.telegram.chats import BOT, Button, Chat, Cloud, Json, Shown, Styled
from marginbot.sandbox.standins.telegram.limits import Rates, Refusal, bad_request, cleaned, within

UPDATES_IN_A_BATCH = 100
LONGEST_POLL_SECONDS = 50
PICTURE_SIGNATURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff", b"GIF8", b"RIFF")
SCOPES = {"default", "all_private_chats", "all_group_chats", "all_chat_administrators"}
CHAT_SCOPES = {"chat", "chat_administrators", "chat_member"}
ACTIONS = re.compile(
    "typing|choose_sticker|find_location|upload_(photo|document)"
    "|(record|upload)_(video|voice|video_note)"
)


class Methods:
    def __init__(self, cloud: Cloud, rates: Rates | None) -> None:
        self._cloud = cloud
        self._rates = rates
        self._newest_poll = object()
        self._by_name: dict[str, Callable[[Json], object]] = {
            "getme": lambda _: BOT,
            "getwebhookinfo": self._get_webhook_info,
            "setwebhook": self._set_webhook,
            "deletewebhook": self._delete_webhook,
            "sendmessage": self._send_message,
            "sendphoto": self._send_photo,
            "senddocument": self._send_document,
            "editmessagetext": self._edit_message_text,
            "editmessagereplymarkup": self._edit_message_reply_markup,
            "answercallbackquery": self._answer_callback_query,
            "setmycommands": self._set_my_commands,
            "deletemycommands": self._delete_my_commands,
            "sendchataction": self._send_chat_action,
            "getfile": self._get_file,
        }

    async def call(self, name: str, fields: Json) -> object:
        """Run a method, named in lower case. An uploaded file is a (name, content) field."""
        try:
            if name == "getupdates":
                return await self._get_updates(fields)
            if name not in self._by_name:
                raise Refusal(404, "Not Found")
            return self._by_name[name](fields)
        except (KeyError, ValueError, TypeError, AttributeError) as error:
            raise bad_request(f"can't parse the parameters: {error!r}") from error
        finally:
            self._cloud.changed()

    async def _get_updates(self, fields: Json) -> list[Json]:
        cloud = self._cloud
        if cloud.webhook_url:
            raise Refusal(409, "Conflict: can't use getUpdates method while webhook is active")
        offset = int(fields.get("offset", 0))
        limit = max(1, min(int(fields.get("limit", UPDATES_IN_A_BATCH)), UPDATES_IN_A_BATCH))
        seconds = min(int(fields.get("timeout", 0)), LONGEST_POLL_SECONDS)
        if offset < 0:
            offset = min(list(cloud.updates)[offset:], default=0)
        cloud.updates = {i: update for i, update in cloud.updates.items() if i >= offset}
        self._newest_poll = this_poll = object()
        cloud.changed()

        def due() -> list[Json]:
            return [update for i, update in cloud.updates.items() if i >= offset][:limit]

        await cloud.until(lambda: due() or self._newest_poll is not this_poll, seconds)
        # As on Telegram, the poll that was already waiting is the one that loses.
        if self._newest_poll is not this_poll:
            raise Refusal(409, "Conflict: terminated by other getUpdates request")
        return due()

    def _get_webhook_info(self, _: Json) -> Json:
        return {
            "url": self._cloud.webhook_url,
            "has_custom_certificate": False,
            "pending_update_count": len(self._cloud.updates),
        }

    def _set_webhook(self, fields: Json) -> bool:
        """Only stops polling: nothing is ever posted to the address."""
        self._cloud.webhook_url = fields.get("url", "")
        self._newest_poll = object()
        return True

    def _delete_webhook(self, fields: Json) -> bool:
        self._cloud.webhook_url = ""
        if decoded(fields, "drop_pending_updates", False):
            self._cloud.updates.clear()
        return True

    def _send_message(self, fields: Json) -> Json:
        return self._send(fields, self._text(fields))

    def _send_photo(self, fields: Json) -> Json:
        _, content = self._upload(fields, "photo", limits.PHOTO_BYTES)
        if not content.startswith(PICTURE_SIGNATURES):
            raise bad_request("IMAGE_PROCESS_FAILED")
        return self._send(fields, self._caption(fields), photo=content)

    def _send_document(self, fields: Json) -> Json:
        document = self._upload(fields, "document", limits.DOCUMENT_BYTES)
        return self._send(fields, self._caption(fields), document=document)

    def _upload(self, fields: Json, kind: str, most_bytes: int) -> tuple[str, bytes]:
        upload = fields.get(kind)
        if isinstance(upload, str):
            upload = fields.get(upload.removeprefix("attach://")) or self._cloud.files.get(upload)
        if not isinstance(upload, tuple):
            raise bad_request(f"there is no {kind} in the request")
        name, content = upload
        if not content:
            raise bad_request("file must be non-empty")
        if len(content) > most_bytes:
            raise Refusal(413, "Request Entity Too Large")
        return name, content

    def _send(
        self,
        fields: Json,
        styled: Styled,
        photo: bytes | None = None,
        document: tuple[str, bytes] | None = None,
    ) -> Json:
        chat = self._chat(fields)
        markup = decoded(fields, "reply_markup", {})
        buttons, copied = self._buttons(markup)
        keyboard = [
            [cleaned(key if isinstance(key, str) else key["text"]) for key in row]
            for row in markup.get("keyboard", [])
        ]
        if self._rates:
            self._rates.admit(chat.id)
        number = next(self._cloud.message_ids)
        shown = Shown(number, True, styled.text, buttons, keyboard, photo, document)
        shown.at, shown.bold = self._cloud.now(), styled.bold
        shown.copyable = styled.copyable + copied
        if keyboard or markup.get("remove_keyboard"):
            chat.keyboard, chat.contact_key = keyboard, _contact_key(markup)
        chat.messages.append(shown)
        chat.touched.append(shown)
        if photo:
            size = {**self._cloud.store("photo", photo), "width": 1280, "height": 720}
            self._cloud.attachments[shown.id] = {"photo": [size]}
        if document:
            stored = {**self._cloud.store(*document), "file_name": document[0]}
            self._cloud.attachments[shown.id] = {"document": stored}
        return self._cloud.message_json(chat, shown)

    def _edit_message_text(self, fields: Json) -> Json:
        return self._edit(fields, self._text(fields))

    def _edit_message_reply_markup(self, fields: Json) -> Json:
        return self._edit(fields, None)

    def _edit(self, fields: Json, styled: Styled | None) -> Json:
        chat = self._chat(fields)
        wanted = int(fields["message_id"])
        shown = next((m for m in chat.messages if self._cloud.id_of(m) == wanted), None)
        if shown is None:
            raise bad_request("message to edit not found")
        if not shown.from_bot or shown.keyboard:
            raise bad_request("message can't be edited")
        if styled and (shown.photo or shown.document):
            raise bad_request("there is no text in the message to edit")
        markup = decoded(fields, "reply_markup", {})
        if markup and "inline_keyboard" not in markup:
            raise bad_request("inline keyboard expected")
        styled = styled or self._as_it_stands(shown)
        buttons, copied = self._buttons(markup)
        edited = (styled.text, styled.bold, styled.copyable + copied, buttons)
        if edited == (shown.text, shown.bold, shown.copyable, shown.buttons):
            raise bad_request("message is not modified: the content and reply markup are the same")
        if self._rates:
            self._rates.admit(chat.id)
        shown.text, shown.bold, shown.copyable, shown.buttons = edited
        chat.touched.append(shown)
        return self._cloud.message_json(chat, shown)

    def _text(self, fields: Json) -> Styled:
        styled = self._read(fields, "text", limits.TEXT_UNITS, "message is too long")
        if not styled.text:
            raise bad_request("message text is empty")
        return styled

    def _caption(self, fields: Json) -> Styled:
        return self._read(fields, "caption", limits.CAPTION_UNITS, "message caption is too long")

    def _read(self, fields: Json, name: str, units: int, complaint: str) -> Styled:
        entities = decoded(fields, "entities" if name == "text" else "caption_entities", [])
        return limits.with_entities(fields.get(name, ""), entities, units, complaint)

    def _as_it_stands(self, shown: Shown) -> Styled:
        """Return what an edit of the buttons alone leaves of a message."""
        return Styled(shown.text, shown.bold, shown.copyable)

    def _buttons(self, markup: Json) -> tuple[list[list[Button]], list[str]]:
        """Return the buttons that the bot hears of, and the texts that any others copy."""
        return limits.inline_buttons(markup), []

    def _answer_callback_query(self, fields: Json) -> bool:
        text = within(fields.get("text", ""), limits.ANSWER_UNITS, "MESSAGE_TOO_LONG")
        chat = self._cloud.open_queries.pop(fields["callback_query_id"], None)
        if chat is None:
            raise bad_request(
                "query is too old and response timeout expired or query ID is invalid"
            )
        chat.toasts.append(text)
        return True

    def _set_my_commands(self, fields: Json) -> bool:
        commands = {
            c["command"]: cleaned(c["description"]) for c in decoded(fields, "commands", [])
        }
        if len(commands) > 100:
            raise bad_request("BOT_COMMANDS_TOO_MUCH")
        for command, description in commands.items():
            if not re.fullmatch("[a-z0-9_]{1,32}", command):
                raise bad_request("BOT_COMMAND_INVALID")
            if not 1 <= len(description) <= 256:
                raise bad_request("BOT_COMMAND_DESCRIPTION_INVALID")
        self._cloud.commands[self._audience(fields)] = commands
        return True

    def _delete_my_commands(self, fields: Json) -> bool:
        self._cloud.commands.pop(self._audience(fields), None)
        return True

    def _audience(self, fields: Json) -> tuple[str, int | None, str]:
        scope = decoded(fields, "scope", {"type": "default"})
        language = fields.get("language_code", "")
        if not re.fullmatch("([a-z]{2})?", language):
            raise bad_request("invalid language code specified")
        if scope["type"] in CHAT_SCOPES:
            return scope["type"], self._known_chat(scope).id, language
        if scope["type"] not in SCOPES:
            raise bad_request("can't parse BotCommandScope: Unsupported type specified")
        return scope["type"], None, language

    def _send_chat_action(self, fields: Json) -> bool:
        self._chat(fields)
        if not ACTIONS.fullmatch(fields.get("action", "")):
            raise bad_request("wrong parameter action in request")
        return True

    def _get_file(self, fields: Json) -> Json:
        file_id = fields.get("file_id", "")
        if file_id not in self._cloud.files:
            raise bad_request("invalid file_id")
        size = len(self._cloud.files[file_id][1])
        if size > limits.DOWNLOAD_BYTES:
            raise bad_request("file is too big")
        return {
            "file_id": file_id,
            "file_unique_id": file_id[:8],
            "file_size": size,
            "file_path": f"documents/{file_id}",
        }

    def _known_chat(self, fields: Json) -> Chat:
        chat = self._cloud.chats.get(int(fields["chat_id"]))
        if chat is None or not chat.opened:
            raise bad_request("chat not found")
        return chat

    def _chat(self, fields: Json) -> Chat:
        chat = self._known_chat(fields)
        if chat.blocked:
            raise Refusal(403, "Forbidden: bot was blocked by the user")
        return chat


def decoded(fields: Json, name: str, default: object) -> Any:
    """A form carries nested values as JSON text; a JSON request carries them as they are."""
    value = fields.get(name, default)
    return json.loads(value) if isinstance(value, str) else value


def _contact_key(markup: Json) -> str | None:
    keys = (key for row in markup.get("keyboard", []) for key in row if isinstance(key, dict))
    return next((cleaned(key["text"]) for key in keys if key.get("request_contact")), None)
