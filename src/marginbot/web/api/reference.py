"""The API's reference: Swagger UI, from this server alone and with no inline script."""

from enum import StrEnum
from pathlib import Path

import fastapi_offline
from fastapi import APIRouter
from fastapi.responses import FileResponse

router = APIRouter(prefix="/docs", include_in_schema=False)

_OURS, _SWAGGER = Path(__file__).parent, Path(fastapi_offline.__file__).parent / "static"


class _Asset(StrEnum):
    START = "reference.js"
    SCRIPT = "swagger-ui-bundle.js"
    STYLE = "swagger-ui.css"


@router.get("")
async def reference() -> FileResponse:
    return FileResponse(_OURS / "reference.html")


@router.get("/{name}")
async def asset(name: _Asset) -> FileResponse:
    # Windows takes these types from its registry, where a script is sometimes plain text.
    media_type = "text/css" if name is _Asset.STYLE else "text/javascript"
    return FileResponse((_OURS if name is _Asset.START else _SWAGGER) / name, media_type=media_type)
