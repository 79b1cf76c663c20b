"""The promises about notices: each call reaches its client, once, with the right amount."""

import re
from dataclasses import dataclass
from datetime import datetime

from tests.simulation.facts import DEADLINE, jalali, minutes
from tests.simulation.referee import Broken, expect

_ASCII_DIGITS = str.maketrans("۰۱۲۳۴۵۶۷۸۹", "0123456789")
_NAMED_DEADLINE = re.compile(rf"(\d{{4}}/\d\d/\d\d)\D{{1,12}}{DEADLINE}")


@dataclass
class Duty:
    """A client who is to be told of a call and its deadline."""

    since: datetime
    was_texted: bool = False
    reached_by: str | None = None


class NoticeReferee:
    """It follows the calls that the desk has made. `referee` holds those to the truth."""

    def __init__(self, referee):
        self.referee, self.world = referee, referee.world
        self._duties, self._texts = {}, set()

    def saw_message(self, client, text, channel, *, arrives=True):
        """A message that names a deadline is a call, and must be up to date as it leaves."""
        referee, now = self.referee, self.world.now
        text = text.translate(_ASCII_DIGITS)
        if not (named := _NAMED_DEADLINE.search(text)):
            return
        shortfall = referee.shown.owing.get(client.code)
        if shortfall and referee.is_certain(client.code):
            shortfall = referee.standing(client.code).shortfall
        is_current = named[1] == jalali(referee.session_day) and now < referee.deadline
        expect(
            shortfall and is_current and f"{shortfall:,}" in re.findall(r"[\d,]+", text),
            "no outdated call is sent",
            f"{client.code} owes {shortfall} by {referee.deadline}, and was sent: {text}",
        )
        if channel == "SMS":
            expect(text not in self._texts, "no SMS is sent twice", text)
            self._texts.add(text)
            self._duty(client.code).was_texted = True
        if arrives:
            self.reached(client.code, channel)

    def reached(self, client, how):
        self.referee.first_told.setdefault((self.referee.shown.closed_day, client), self.world.now)
        duty = self._duty(client)
        if duty.reached_by in (None, "the phone list"):
            duty.reached_by = how

    def _duty(self, client):
        key = self.referee.shown.closed_day, self.referee.deadline, client
        return self._duties.setdefault(key, Duty(self.world.now))

    def check_reach(self, to_phone, telegram, gateway):
        """Called once the couriers have nothing left to do."""
        now, deadline, due = self.world.now, self.referee.deadline, self.referee.shown.owing
        for client in (c for c in self.world.clients if c.code in due):
            duty = self._duty(client.code)
            if now >= deadline:
                continue
            if duty.reached_by in (None, "the phone list"):
                duty.reached_by = "the phone list" if client.code in to_phone else None
                detail = f"{client.code}, called at {duty.since}"
                can_chat = client.chat and not client.has_blocked
                if can_chat and telegram.has_worked_since(now - minutes(2)):
                    raise Broken("a working Telegram delivers every call", detail)
                is_time_to_text = now >= duty.since + minutes(15) or not can_chat
                if client.phone and is_time_to_text and gateway.has_worked_since(duty.since):
                    expect(duty.was_texted, "an undelivered call goes out by SMS", detail)
                if now >= min(duty.since + minutes(30), deadline - minutes(10)):
                    expect(duty.reached_by, "a call reaches its client or the phone list", detail)

    def count_duties(self):
        for (_, deadline, _), duty in self._duties.items():
            if duty.reached_by:
                outcome = f"reached by {duty.reached_by}"
            elif duty.since >= deadline:
                outcome = "unreached, as the desk learnt of them after the deadline"
            else:
                outcome = "unreached, as they ended or the service stopped within 30 minutes"
            self.world.counts[f"calls {outcome}"] += 1
