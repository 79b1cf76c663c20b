"""The HTTP API, for the back office and the trading system. docs/api.md describes it."""

from fastapi import APIRouter

from marginbot.web.access import API
from marginbot.web.api import checks, imports, reading, reference

router = APIRouter(prefix=API)
for part in (imports, reading, checks, reference):
    router.include_router(part.router)
