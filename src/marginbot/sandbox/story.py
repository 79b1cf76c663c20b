"""The demo's story: six trading days of the files in `examples/`."""

from collections.abc import AsyncIterator

from marginbot.db import tables
from marginbot.desk.contact import links
from marginbot.sandbox.rehearsal import Rehearsal
from marginbot.sandbox.stage import DESK, Scene, Stage, moment

BEGINS_AT = moment("1402/10/04 13:00")
SILENT, PAYER, WRITER, HOLDER, UNLINKED = "ALI", "SARA", "REZA", "NEDA", "ARYA"
_IS_IN_THE_CAST = tables.clients.c.code.in_((SILENT, PAYER, WRITER, HOLDER, UNLINKED))


async def whole(rehearsal: Rehearsal) -> AsyncIterator[Scene]:
    stage = Stage(rehearsal)
    for act in (up_to_the_calls(rehearsal, stage), _deadline(stage), _expiry(stage)):
        async for scene in act:
            yield scene


async def up_to_the_calls(rehearsal: Rehearsal, stage: Stage) -> AsyncIterator[Scene]:
    """The example of notice 181/51529 of 1397/09/26, carried one day further."""
    await stage.reach("1402/10/04 13:00", "book/*", "1402-10-04/*")
    await stage.say(DESK, "/start")
    await stage.reach("1402/10/04 13:30")
    cast = await rehearsal.desk.read(lambda book: book.db.find(tables.Client, _IS_IN_THE_CAST))
    for client in cast:
        stage.hand_phone(client.code, client.name)
        if client.code == UNLINKED:
            await stage.say(client.code, "/start")
        else:
            invite = await rehearsal.desk.write(links.invite, client.code)
            await stage.say(client.code, f"/start {invite.code}")
    yield stage.scene("story-opening")

    await stage.reach("1402/10/05 13:29", "1402-10-05/*")
    await stage.reach("1402/10/05 13:30")
    yield stage.scene("story-at-risk", SILENT)

    await stage.reach("1402/10/06 13:29", "1402-10-06/*")
    await stage.reach("1402/10/06 13:30")
    yield stage.scene("story-calls", SILENT, WRITER, DESK)


async def _deadline(stage: Stage) -> AsyncIterator[Scene]:
    await stage.tap(PAYER, "chat-button-acknowledge")
    await stage.reach("1402/10/09 08:45")
    await stage.reach("1402/10/09 11:20", "1402-10-09/trades-*")
    stage.pass_over()
    await stage.say(PAYER, stage.word("story-says-paid"))
    await stage.tap(PAYER, "request-button-yes", account=None)
    await stage.say(PAYER, "774120")
    yield stage.scene("story-paid", PAYER)

    await stage.reach("1402/10/09 11:30")
    yield stage.scene("story-deadline", SILENT, DESK)

    await stage.reach("1402/10/09 11:32")
    await stage.tap(DESK, "officer-button-requests")
    await stage.tap(DESK, "request-button-open", number=1)
    await stage.tap(DESK, "request-button-confirm", amount=24_000_000)
    yield stage.scene("story-spared", DESK, PAYER)

    await stage.reach("1402/10/09 11:36", "1402-10-09/cash.csv", "1402-10-09/trades.csv")
    yield stage.scene("story-filled", SILENT)


async def _expiry(stage: Stage) -> AsyncIterator[Scene]:
    await stage.reach("1402/10/09 13:29", "1402-10-09/prices.csv", "1402-10-09/trades.csv")
    await stage.reach("1402/10/09 13:30")
    await stage.reach("1402/10/10 13:29", "1402-10-10/*")
    await stage.reach("1402/10/10 13:30")
    yield stage.scene("story-quiet")

    await stage.reach("1402/10/11 08:45")
    yield stage.scene("story-reminder", HOLDER, WRITER)

    await stage.tap(HOLDER, "chat-button-expiry")
    await stage.tap(HOLDER, "expiry-method", method="physical", is_only=False)
    await stage.tap(HOLDER, "expiry-button-confirm")
    yield stage.scene("story-choice", HOLDER)

    await stage.reach("1402/10/11 13:29", "1402-10-11/prices.csv", "1402-10-11/trades*")
    await stage.reach("1402/10/11 13:30")
    stage.pass_over()
    await stage.say(DESK, "/clearing")
    await stage.tap(DESK, "expiry-button-sent")
    await stage.tap(DESK, "expiry-button-sent-sure")
    yield stage.scene("story-list", DESK)

    await stage.reach("1402/10/11 16:00", "1402-10-11/results.csv")
    yield stage.scene("story-result", HOLDER, WRITER)
