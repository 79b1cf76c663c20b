"""The buttons that lead from one of the desk's screens to another."""

from datetime import date
from enum import StrEnum
from typing import Any

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Button, Run
from marginbot.core.jalali import format_day
from marginbot.core.messages import Message
from marginbot.db.tables import Client
from marginbot.views.listing import short_name


class Task(StrEnum):
    """What the desk can do about one client."""

    CARD = "client"
    WHY = "why"
    STATEMENT = "statement"
    WHAT_IF = "whatif"
    PRICES = "prices"
    COVERS = "covers"
    CLOSE_LAST = "closelast"
    DEPOSIT = "deposit"
    PHONE = "phone"
    INVITE = "invite"
    LINKS = "links"
    RECORD = "record"
    PAUSE = "pause"


class About(CallbackData, prefix="o-about"):
    task: Task
    account: int


def button(name: str, data: CallbackData, /, **values: Any) -> Button:
    return Button(Message(f"officer-button-{name}", **values), data)


def command_button(command: str) -> Button:
    return button(command, Run(command=command))


NEXT_CLIENT = button("next-client", Run(command="next"))


def task_button(task: Task, client: Client) -> Button:
    return button(f"task-{task}", About(task=task, account=client.id))


def client_button(task: Task, client: Client) -> Button:
    """Named for the client, in a list of several."""
    label = "dial" if task is Task.PHONE else "named"
    about = About(task=task, account=client.id)
    return button(label, about, client=client.code, name=short_name(client.name, 12))


def packed_day(day: date) -> str:
    """As `parse_day` reads it."""
    return format_day(day).replace("/", "")
