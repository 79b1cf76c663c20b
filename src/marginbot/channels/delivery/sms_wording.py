"""A queued notice as an SMS: free text, or the tokens of a template that the gateway approved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from marginbot.channels.sms import as_token
from marginbot.core.messages import Message
from marginbot.desk.policy import Policy
from marginbot.texts import direction, say, serial, spell

_IN_EVERY_TEMPLATE = {"token": "number", "token2": "client"}


@dataclass(frozen=True, slots=True)
class Template:
    """`tokens` names the value that each token holds.

    Brokers have had these approved, so a name or a token cannot change between releases.
    """

    name: str
    tokens: Mapping[str, str] = field(default_factory=dict)

    def name_in_panel(self, prefix: str) -> str:
        return prefix + self.name.title().replace("-", "")


class Wording(NamedTuple):
    """With a `template`, only the `tokens` are sent, and `text` is what the gateway should make."""

    text: str
    template: str | None = None
    tokens: Mapping[str, str] = {}


_CALL = Template("call", {"token3": "shortfall", "token20": "deadline"})
_OVERDUE = Template("overdue", {"token3": "shortfall"})
_CHOICE = Template("choice", {"token10": "symbol"})
TEMPLATES = {
    "notice-call": _CALL,
    "notice-call-pending": _CALL,
    "notice-liquidation": Template("liquidation", {"token3": "shortfall"}),
    "notice-overdue": _OVERDUE,
    "notice-paused": _OVERDUE,
    "notice-unresolved": _OVERDUE,
    "notice-cured": Template("cured", {"token3": "day"}),
    "notice-liquidated": Template("liquidated", {"token3": "day"}),
    "notice-withdrawn": Template("withdrawn", {"token3": "shortfall", "token10": "day"}),
    "notice-expiry": Template(
        "expiry", {"token3": "at_stake", "token10": "needs", "token20": "cutoff"}
    ),
    "notice-after-expiry": Template("after-expiry", {"token3": "shortfall", "token10": "day"}),
    "notice-owing": Template("owing", {"token3": "shortfall", "token10": "day"}),
    "notice-choice": _CHOICE,
    "notice-choice-changed": _CHOICE,
    "notice-choice-withdrawn": _CHOICE,
    "notice-invite": Template("invite", {"token3": "code", "token20": "expires_at"}),
    "notice-invite-bale": Template("invite-bale", {"token3": "code", "token20": "expires_at"}),
}


def templates_in_use(*, has_bale: bool) -> list[Template]:
    """The invite that offers Bale takes the place of the one that offers only Telegram."""
    unused = "notice-invite" if has_bale else "notice-invite-bale"
    return [template for key, template in TEMPLATES.items() if key != unused]


def word_sms(message: Message, number: int, client: str, policy: Policy) -> Wording:
    values = {**message.values, "number": serial(number, policy.language), "client": client}
    if not (prefix := policy.sms_template_prefix):
        body = Message(message.key.replace("notice-", "sms-"), **values)
        return Wording(_framed(body, policy))
    template = TEMPLATES[message.key]
    if "needs" in template.tokens.values():
        # An expiry has more values than a template has tokens, so two of them share one.
        values["needs"] = Message("sms-needs", **values)
    held = {**_IN_EVERY_TEMPLATE, **template.tokens}
    tokens = {
        token: as_token(token, direction.without_marks(spell(values[name], policy.language)))
        for token, name in held.items()
    }
    values |= {name: tokens[token] for token, name in held.items()}
    text = _framed(Message(f"sms-template-{template.name}", **values), policy)
    return Wording(direction.without_marks(text), template.name_in_panel(prefix), tokens)


def _framed(body: Message, policy: Policy) -> str:
    whole = Message(
        "sms-frame",
        body=body,
        client=body.values["client"],
        number=body.values["number"],
        broker=policy.broker_name,
        phone=policy.broker_phone,
    )
    return say(whole, policy.language)
