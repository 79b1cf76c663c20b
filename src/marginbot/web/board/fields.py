"""The fields that several forms have."""

from typing import Annotated

from fastapi import Form

from marginbot.web.board.shell import Typed

Text = Annotated[Typed, Form()]
# A ticket or a digest.
Token = Annotated[str, Form(pattern=r"^[0-9a-f.]{8,64}$")]
Number = Annotated[int, Form(ge=0, lt=2**31)]
Flag = Annotated[bool, Form()]
