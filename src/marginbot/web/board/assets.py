"""The stylesheets, the script and the font. They need no login, and a browser may keep them."""

import hashlib
from functools import cache
from pathlib import Path

import fontpkg_noto_sans_arabic
from fastapi import APIRouter, HTTPException, Response

_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml", ".ttf": "font/ttf"}
_FILES: dict[str, Path] = {
    "font.ttf": next(fontpkg_noto_sans_arabic.ROOT.glob("files/*.ttf")),
    **{path.name: path for path in (Path(__file__).parent / "static").iterdir()},
}

router = APIRouter(include_in_schema=False)


@cache
def asset_url(name: str) -> str:
    """The address changes with the content, so that an upgrade never meets a stale script."""
    return f"/static/{name}?v={hashlib.sha256(_content(name)).hexdigest()[:10]}"


@router.get("/static/{name}")
async def asset(name: str) -> Response:
    if name not in _FILES:
        raise HTTPException(404)
    kept = {"Cache-Control": "public, max-age=2592000"}
    return Response(_content(name), headers=kept, media_type=_TYPES[_FILES[name].suffix])


@cache
def _content(name: str) -> bytes:
    return _FILES[name].read_bytes()
