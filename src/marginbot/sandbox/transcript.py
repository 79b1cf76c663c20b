"""Prints a story's scenes in the terminal."""

from itertools import groupby

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from marginbot.core.messages import Message
from marginbot.sandbox.stage import Scene
from marginbot.sandbox.standins.telegram import Shown
from marginbot.texts import say, spell, word

_WIDEST = 100


class Transcript:
    """There is no border on the right: terminals disagree about the width of Persian and emoji."""

    def __init__(self, language: str) -> None:
        self._language = language
        self._console = Console(highlight=False)
        self._console.width = min(self._console.width, _WIDEST)

    def narrate(self, message: Message) -> None:
        text = say(message, self._language).replace("\n", " ")
        self._console.print(Text(text, "italic"), end="\n\n")

    def show(self, scene: Scene) -> None:
        self._console.rule(Text(spell(scene.at, self._language), "bold"), align="left", style="dim")
        self.narrate(scene.narration)
        for client, lines in groupby(scene.lines, lambda line: line.client):
            colour = "cyan" if client else "magenta"
            phone = word("story-phone", self._language, client=client)
            self._console.print(Padding.indent(Text(phone, f"bold {colour}"), 2))
            for line in lines:
                self._message(line.shown, colour)
        if scene.unseen:
            unseen = word("story-unseen", self._language, count=scene.unseen)
            self._console.print(Text(f"  {unseen}\n", "dim"))

    def _message(self, shown: Shown, colour: str) -> None:
        rows = [Text(line) for line in shown.text.splitlines()]
        if shown.photo:
            rows.insert(0, Text(word("story-chart", self._language), "dim"))
        if shown.document:
            label = word("story-file", self._language, name=shown.document[0])
            rows.insert(0, Text(label, "dim"))
        rows += [Text(" ".join(f"[{b.text}]" for b in row), colour) for row in shown.buttons]
        margin = Text("  │ ", colour) if shown.from_bot else Text("  > ", "bold green")
        for row in rows:
            for part in row.wrap(self._console, self._console.width - len(margin)):
                part.rstrip()
                self._console.print(Text.assemble(margin, part))
        self._console.print()
