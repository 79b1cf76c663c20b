"""A risk officer who releases nothing, and afterwards remedies only the doubts that are shown."""

from marginbot.core.messages import Refusal
from marginbot.db.tables.doubt_kinds import DoubtKind
from marginbot.desk.daily.upkeep import dismiss_doubt
from marginbot.desk.doubts.register import open_doubts
from marginbot.desk.intake import corrections
from marginbot.desk.intake.importing import import_files
from marginbot.desk.intake.sources import Upload, read_all

_OF_ROWS = (DoubtKind.POSSIBLE_REPEAT, DoubtKind.UNTIMED_PAYMENT)


class Officer:
    def __init__(self, back_office, received):
        self.back_office, self.received, self.world = back_office, received, back_office.world

    def _note(self, remedy, detail=""):
        self.world.say(f"the officer {remedy} {detail}")
        self.world.counts[f"the officer {remedy}"] += 1

    async def adopt(self, desk):
        """Adopts the closing differences, but not from a file that leaves a client out."""
        if self.received.lacks_a_client():
            return
        if any(doubt.kind is DoubtKind.DIFFERENCE for doubt in await desk.read(open_doubts)):
            self._note("adopts the differences")
            await desk.write(corrections.adopt)

    async def replace(self, desk):
        """Asks the back office for the whole of each day whose rows are in doubt."""
        for day in sorted({d.day for d in await desk.read(open_doubts) if d.kind in _OF_ROWS}):
            exports = self.back_office.whole_day(day)
            if all(map(self.received.is_sound, exports)):
                self._note("replaces a day's rows", day)
                uploads = [Upload(e.name, e.content, day) for e in exports]
                files = read_all(desk.policy.home, uploads)
                await desk.write(import_files, files, False, replace=True)
                self.received.add(exports)

    async def dismiss(self, desk):
        """Dismisses what is left, once the back office has said that it has sent everything."""
        for doubt in await desk.read(open_doubts) if self.back_office.has_sent_all else ():
            if doubt.holds_orders and doubt.kind not in (DoubtKind.OLD_FEED, DoubtKind.AGED_FEED):
                try:
                    await desk.write(dismiss_doubt, doubt.id, "Checked with the back office")
                except Refusal:
                    continue  # Dismissing another has settled it.
                self._note(f"dismisses {doubt.kind}", doubt.client or "")
