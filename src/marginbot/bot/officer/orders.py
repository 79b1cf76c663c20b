"""Liquidation orders, and releasing them to the order system."""

from aiogram.filters.callback_data import CallbackData

from marginbot.bot.buttons import Button, in_rows
from marginbot.bot.conversation import Conversation
from marginbot.bot.officer.buttons import button, command_button
from marginbot.bot.officer.confirming import yes_or_no
from marginbot.bot.officer.paging import read_page, to_clients, turning
from marginbot.bot.routes import Routes
from marginbot.core.messages import Message
from marginbot.desk.calls import release
from marginbot.views import lists
from marginbot.views.rows.calls import OrderRow, Progress
from marginbot.views.wording import changes

routes = Routes()


class Orders(CallbackData, prefix="o-orders"):
    page: int = 0


class Release(CallbackData, prefix="o-release"):
    order: int
    page: int


class ReleaseAll(CallbackData, prefix="o-release-all"):
    """Release the orders up to the one numbered `through`. Without it, ask first."""

    through: int | None = None


@routes.command("orders")
async def on_command(chat: Conversation) -> None:
    await show(chat, Orders())


@routes.button(Orders)
async def show(chat: Conversation, data: Orders) -> None:
    page = await read_page(chat, data.page, lists.orders)
    live = [row for row in page.listing.records if row.order.remaining]
    if live and chat.desk.policy.posts_orders:
        actions = in_rows([_release_button(row, page.number) for row in live], 3)
        actions.append([button("release-all", ReleaseAll())])
    else:
        actions = await to_clients(chat, page)
    refresh = button("refresh", Orders(page=page.number))
    await chat.show(page.message, [*actions, turning(page, data), [refresh]])


def _release_button(row: OrderRow, page: int) -> Button:
    """A released order keeps its place, or a second tap would land on its neighbour."""
    number = row.order.id
    is_stopped = row.progress is Progress.POSTING and row.holds and not row.order.released_by
    if row.progress is Progress.WAITING or is_stopped:
        return button("release", Release(order=number, page=page), order=str(number))
    return button("released", Orders(page=page), order=str(number))


@routes.button(Release)
async def release_one(chat: Conversation, data: Release) -> None:
    done = await chat.desk.in_worker.write(release.release, [data.order])
    chat.toast(Message("officer-released", count=done.released))
    await show(chat, Orders(page=data.page))


@routes.button(ReleaseAll)
async def release_all(chat: Conversation, data: ReleaseAll) -> None:
    if data.through is None:
        waiting = await chat.desk.in_worker.read(release.preview_release)
        confirm = ReleaseAll(through=waiting.through)
        await chat.say(changes.release_preview(waiting), yes_or_no("release-yes", confirm))
    else:
        done = await chat.desk.in_worker.write(release.release, None, data.through)
        await chat.show(
            Message("officer-released", count=done.released), [[command_button("orders")]]
        )
