"""The methods and fields that Bale lists. It refuses any other."""

from marginbot.sandbox.standins.bale.cloud import BaleCloud
from marginbot.sandbox.standins.bale.markdown import rendered
from marginbot.sandbox.standins.bale.quirks import Quirks
from marginbot.sandbox.standins.telegram import limits
from marginbot.sandbox.standins.telegram.chats import Button, Json, Shown, Styled
from marginbot.sandbox.standins.telegram.limits import Rates, Refusal, bad_request
from marginbot.sandbox.standins.telegram.methods import Methods

_SEND = "chat_id reply_to_message_id reply_markup"
_FIELDS = {
    "getme": "",
    "getupdates": "offset limit timeout",
    "getwebhookinfo": "",
    "deletewebhook": "",
    "sendmessage": f"{_SEND} text",
    "sendphoto": f"{_SEND} photo caption",
    "senddocument": f"{_SEND} document caption",
    "editmessagetext": "chat_id message_id text reply_markup",
    "editmessagereplymarkup": "chat_id message_id reply_markup",
    "deletemessage": "chat_id message_id",
    "answercallbackquery": "callback_query_id text show_alert",
    "getfile": "file_id",
    "sendchataction": "chat_id action",
    "setmycommands": "commands scope",
}
_BUTTON_FIELDS = {
    "keyboard": {"text", "request_contact", "request_location"},
    "inline_keyboard": {"text", "callback_data", "url", "copy_text"},
}
_COPY_CHARACTERS = 256


class BaleMethods(Methods):
    def __init__(self, cloud: BaleCloud, rates: Rates | None, quirks: Quirks) -> None:
        super().__init__(cloud, rates)
        self._in_bales_form = cloud.in_bales_form
        self._quirks = quirks
        self._by_name["deletemessage"] = self._delete_message

    async def call(self, name: str, fields: Json) -> object:
        if name not in _FIELDS:
            raise Refusal(404, "Not Found")
        is_attached = any(str(fields.get(f))[:9] == "attach://" for f in ("photo", "document"))
        if is_attached and self._quirks.refuses_attach:
            raise bad_request("malformed request")
        listed = set(_FIELDS[name].split())
        files = {field for field, value in fields.items() if isinstance(value, tuple)}
        self._refuse_unlisted(set(fields) - listed - (files if is_attached else set()))
        result = await super().call(name, fields)
        if not (isinstance(result, dict) and "message_id" in result):
            return result
        if name.startswith("edit"):
            return self._quirks.edit_returns_true or {"message_id": 0, "date": 0, "chat": None}
        return self._in_bales_form(result)

    def _refuse_unlisted(self, fields: set[str]) -> None:
        if fields and self._quirks.refuses_unlisted_fields:
            raise bad_request(f"unknown field {min(fields)}")

    def _read(self, fields: Json, name: str, units: int, complaint: str) -> Styled:
        text = fields.get(name, "")
        if len(text.encode("utf-16-le")) > 2 * units:
            raise bad_request(complaint)
        styled = rendered(text)
        return Styled(limits.cleaned(styled.text).strip(), styled.bold, [])

    def _as_it_stands(self, shown: Shown) -> Styled:
        return Styled(shown.text, shown.bold, [])

    def _buttons(self, markup: Json) -> tuple[list[list[Button]], list[str]]:
        self._refuse_unlisted(markup.keys() - {*_BUTTON_FIELDS, "remove_keyboard"})
        for kind, listed in _BUTTON_FIELDS.items():
            self._refuse_unlisted(
                {f for row in markup.get(kind, []) for b in row for f in b} - listed
            )
        rows = markup.get("inline_keyboard", [])
        copied = [b["copy_text"]["text"] for row in rows for b in row if "copy_text" in b]
        if not all(1 <= len(text) <= _COPY_CHARACTERS for text in copied):
            raise bad_request("BUTTON_COPY_TEXT_INVALID")
        pressed = [[button for button in row if "copy_text" not in button] for row in rows]
        return limits.inline_buttons({"inline_keyboard": pressed}), copied

    def _delete_message(self, fields: Json) -> bool:
        chat, wanted = self._chat(fields), int(fields["message_id"])
        kept = [shown for shown in chat.messages if self._cloud.id_of(shown) != wanted]
        if len(kept) == len(chat.messages):
            raise bad_request("message to delete not found")
        chat.messages[:] = kept
        return True

    def _answer_callback_query(self, fields: Json) -> bool:
        is_old_app = fields["callback_query_id"].startswith("1")
        text = "" if is_old_app else rendered(fields.get("text", "")).text
        return super()._answer_callback_query(fields | {"text": text})

    def _audience(self, fields: Json) -> tuple[str, int | None, str]:
        """There is one list for everybody, whatever the scope."""
        return "default", None, ""

    def _get_webhook_info(self, _: Json) -> Json:
        return {"url": self._cloud.webhook_url}

    def _get_file(self, fields: Json) -> Json:
        file = super()._get_file(fields)
        return file | {"file_size": 85} if self._quirks.gives_wrong_file_size else file
