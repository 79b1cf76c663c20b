"""The fields that several forms have."""

from typing import Annotated

from fastapi import Form

_NO_NUL = r"^[^\x00]*$"

Text = Annotated[str, Form(max_length=200, pattern=_NO_NUL)]
# A ticket or a digest.
Token = Annotated[str, Form(pattern=r"^[0-9a-f.]{8,64}$")]
Number = Annotated[int, Form(ge=0, lt=2**31)]
Flag = Annotated[bool, Form()]
