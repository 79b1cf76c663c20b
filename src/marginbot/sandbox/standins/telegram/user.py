"""A person at a phone, writing to the bot and reading what comes back."""

import re
import time

from marginbot.sandbox.standins.telegram.chats import BOT, Button, Chat, Cloud, Json, Shown

QUIET_SECONDS = 0.5


class User:
    """Each action waits for the bot to finish with it, and returns the newest message that the
    bot sent or edited in this chat meanwhile, or None.

    A bot that neither finishes nor replies within `patience` seconds raises TimeoutError, so
    that a dead bot cannot pass for a discreet one. With `patience = 0` nothing is waited for.
    """

    def __init__(
        self, cloud: Cloud, chat: Chat, id: int, name: str, language_code: str | None
    ) -> None:
        self.id = id
        self.name = name
        self.language_code = language_code
        self.patience = 30.0
        self._cloud = cloud
        self._chat = chat

    @property
    def messages(self) -> list[Shown]:
        return self._chat.messages

    @property
    def received(self) -> list[Shown]:
        return [shown for shown in self._chat.messages if shown.from_bot]

    @property
    def toasts(self) -> list[str]:
        """The answer to each button press; an empty one only stopped the spinner."""
        return self._chat.toasts

    @property
    def keyboard(self) -> list[list[str]]:
        """The reply keyboard now under the text box."""
        return self._chat.keyboard

    @property
    def contact_key(self) -> str | None:
        """The key of that keyboard which shares this person's phone number."""
        return self._chat.contact_key

    @property
    def commands(self) -> dict[str, str]:
        """The command list that this person sees, with descriptions: the narrowest scope wins."""
        kind = "all_group_chats" if self._chat.id < 0 else "all_private_chats"
        for scope, chat_id in (("chat", self._chat.id), (kind, None), ("default", None)):
            for language in ((self.language_code or "")[:2], ""):
                if commands := self._cloud.commands.get((scope, chat_id, language)):
                    return commands
        return {}

    def in_group(self, chat_id: int = -1_001_000_000_001, title: str = "Group") -> "User":
        """The same person, in a group that the bot belongs to."""
        chat = self._cloud.chats.setdefault(chat_id, Chat(chat_id, title, opened=True))
        return User(self._cloud, chat, self.id, self.name, self.language_code)

    async def say(self, text: str) -> Shown | None:
        extra = {}
        if command := re.match(r"/\w+(@\w+)?", text, re.ASCII):
            extra["entities"] = [{"type": "bot_command", "offset": 0, "length": command.end()}]
        return await self._write(text, extra)

    async def share_contact(
        self, phone: str, user_id: int | None = 0, *, is_forwarded: bool = False
    ) -> Shown | None:
        """Share one's own card by default; `user_id=None` is a card that names no account."""
        contact: Json = {"phone_number": phone, "first_name": self.name}
        if user_id is not None:
            contact["user_id"] = user_id or self.id
        shown = self._show(phone)
        message = self._cloud.message_json(self._chat, shown, self._as_json())
        message.pop("text", None)
        if is_forwarded:
            message["forward_origin"] = {"type": "user", "date": 1, "sender_user": self._as_json()}
        return await self._act({"message": {**message, "contact": contact}})

    async def upload(self, name: str, content: bytes, caption: str | None = None) -> Shown | None:
        document = {**self._cloud.store(name, content), "file_name": name}
        return await self._write(caption or "", {"document": document}, (name, content))

    async def send_photo(self, content: bytes, caption: str | None = None) -> Shown | None:
        """Send a picture. The update lists a thumbnail first, and the picture itself last."""
        thumbnail = {**self._cloud.store("thumbnail", content[:16]), "width": 90, "height": 160}
        whole = {**self._cloud.store("photo", content), "width": 720, "height": 1280}
        return await self._write(caption or "", {"photo": [thumbnail, whole]}, photo=content)

    async def press(self, button: str | Button, message: Shown | None = None) -> Shown | None:
        """Press the button on the newest message that has it, or else on the reply keyboard."""
        candidates = [message] if message else self.received[::-1]
        for shown in candidates:
            found = shown.button(button) if isinstance(button, str) else button
            if found and any(found in row for row in shown.buttons):
                return await self.press_data(found.data, shown)
        if isinstance(button, str) and message is None:
            for label in (label for row in self.keyboard for label in row if button in label):
                return await self.say(label)
        on_screen = [label for shown in candidates for label in shown.labels]
        raise LookupError(f"{self.name} sees no button {button!r} among {on_screen}")

    async def press_data(self, data: str, message: Shown | None = None) -> Shown | None:
        """Send any callback data, whether or not a button carries it, as a modified app can."""
        message = message or next(reversed(self.received), None)
        inaccessible = {"message_id": 0, "date": 0, "chat": self._chat.as_json()}
        query_id = self._cloud.new_query_id()
        self._cloud.open_queries[query_id] = self._chat
        query = {
            "id": query_id,
            "from": self._as_json(),
            "chat_instance": str(self._chat.id),
            "data": data,
            "message": self._cloud.message_json(self._chat, message) if message else inaccessible,
        }
        return await self._act({"callback_query": query})

    async def wait_for(
        self,
        text_part: str,
        timeout: float = 10.0,  # noqa: ASYNC109 - it also words the failure
        *,
        after: Shown | None = None,
    ) -> Shown:
        """The newest message from the bot with that text, even if it has already arrived."""

        def matches() -> list[Shown]:
            return [m for m in self.received if text_part in m.text and m.id > floor]

        floor = after.id if after else 0
        if not await self._cloud.until(matches, timeout):
            latest = [shown.text for shown in self.received[-3:]]
            raise TimeoutError(f"{self.name} was not sent {text_part!r}; the latest: {latest}")
        return matches()[-1]

    def block(self) -> None:
        self._set_blocked(True)

    def unblock(self) -> None:
        self._set_blocked(False)

    def _set_blocked(self, blocked: bool) -> None:
        self._chat.blocked = blocked
        member = {"status": "member", "user": BOT}
        kicked = {"status": "kicked", "user": BOT, "until_date": 0}
        change = {
            "chat": self._chat.as_json(),
            "from": self._as_json(),
            "date": int(time.time()),
            "old_chat_member": member if blocked else kicked,
            "new_chat_member": kicked if blocked else member,
        }
        self._cloud.push({"my_chat_member": change})

    def _as_json(self) -> Json:
        language = {"language_code": self.language_code} if self.language_code else {}
        return {"id": self.id, "is_bot": False, "first_name": self.name, **language}

    def _show(
        self, text: str, document: tuple[str, bytes] | None = None, photo: bytes | None = None
    ) -> Shown:
        shown = Shown(next(self._cloud.message_ids), False, text, photo=photo, document=document)
        shown.at = self._cloud.now()
        self._chat.messages.append(shown)
        return shown

    async def _write(
        self,
        text: str,
        extra: Json,
        document: tuple[str, bytes] | None = None,
        photo: bytes | None = None,
    ) -> Shown | None:
        shown = self._show(text, document, photo)
        message = self._cloud.message_json(self._chat, shown, self._as_json())
        return await self._act({"message": {**message, **extra}})

    async def _act(self, update: Json) -> Shown | None:
        self._chat.opened = True
        touched_before = len(self._chat.touched)
        start = self._activity()
        update_id = self._cloud.push(update)
        if self.patience:
            await self._wait_until_handled(update_id, start)
        return self._chat.touched[-1] if len(self._chat.touched) > touched_before else None

    def _activity(self) -> int:
        return len(self._chat.touched) + len(self._chat.toasts)

    async def _wait_until_handled(self, update_id: int, start: int) -> None:
        cloud = self._cloud
        give_up_at = time.monotonic() + self.patience
        while time.monotonic() < give_up_at:
            before = self._activity()
            if await cloud.until(lambda: update_id not in cloud.updates, QUIET_SECONDS):
                return
            # Silence is weaker evidence than a confirmation, so it counts only while an earlier
            # update makes confirming this one impossible.
            if min(cloud.updates) < update_id and start < before == self._activity():
                return
        if self._activity() == start:
            raise TimeoutError(f"The bot did not deal with {self.name} in {self.patience:g} s")
