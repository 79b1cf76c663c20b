"""Database URLs. One for PostgreSQL is read as psql reads it."""

import re
import ssl
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote, urlencode

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from marginbot.core.messages import refuse

_POSTGRES = re.compile(
    r"postgres(?:ql)?(?:\+\w+)?://"
    # A password may hold `/` or `?`, but an `@` among the parameters does not end one.
    r"(?:(?![^/@]*:\d+/[^@]*\?)(?P<user>[^:/?]*)(?::(?P<password>[^@]*))?@)?"
    r"(?P<hosts>[^/?@]*)(?:/(?P<dbname>[^?]*))?(?:\?(?P<query>.*))?"
)
_HOST = re.compile(r"(?:\[(?P<ipv6>[^\]]+)\]|(?P<name>[^:\[\]]*))(?::(?P<port>[^:]*))?")
_CONNECT_SECONDS = 10

_FILES = ("sslrootcert", "sslcert", "sslkey", "sslcrl")
_READ_BY_THE_DRIVER = frozenset(
    {
        *_FILES,
        *("user", "password", "passfile", "dbname", "service", "target_session_attrs"),
        *("sslmode", "sslpassword", "sslnegotiation", "krbsrvname", "gsslib"),
        *("ssl_min_protocol_version", "ssl_max_protocol_version"),
        *("application_name", "options"),
    }
)
# These only tune a connection, and so may be ignored.
_TUNING = frozenset(
    {
        *("keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count"),
        *("tcp_user_timeout", "client_encoding", "sslcompression", "sslsni", "sslkeylogfile"),
        *("load_balance_hosts", "gssdelegation", "min_protocol_version", "max_protocol_version"),
        "prepared_statement_cache_size",
    }
)
# The driver cannot give these safeguards, so only the values that do not demand one are taken.
_SAFEGUARDS = {
    "channel_binding": ("disable", "prefer"),
    "gssencmode": ("disable", "prefer"),
    "sslcertmode": ("allow",),
    "require_auth": (),
    "requirepeer": (),
    "sslcrldir": (),
}
_CHOICES = {
    "sslmode": ("disable", "allow", "prefer", "require", "verify-ca", "verify-full"),
    "target_session_attrs": (
        *("any", "read-write", "read-only", "primary", "standby", "prefer-standby"),
    ),
}


class Server(NamedTuple):
    """A host or a socket's folder, and a port. `None` leaves either to PostgreSQL's defaults."""

    host: str | None
    port: int | None


@dataclass(frozen=True, slots=True)
class PostgresAddress:
    servers: tuple[Server, ...]
    connect_seconds: int | None
    """How long each server is given."""
    parameters: dict[str, str] = field(repr=False)

    @property
    def url(self) -> URL:
        """The first server's URL, which names the driver and holds the secrets to be hidden."""
        given, (host, port) = self.parameters, self.servers[0]
        secrets = {name: given[name] for name in ("sslpassword",) if name in given}
        user, password, name = given.get("user"), given.get("password"), given.get("dbname")
        return URL.create("postgresql+asyncpg", user, password, host, port, name, secrets)

    def driver_arguments(self) -> dict[str, Any]:
        """Return what asyncpg needs besides a host and a port."""
        given, arguments = dict(self.parameters), dict[str, Any]()
        if given.get("sslrootcert") == "system":
            arguments["ssl"] = context = ssl.create_default_context()
            if certificate := given.get("sslcert"):
                password = given.get("sslpassword", "")
                context.load_cert_chain(certificate, given.get("sslkey"), lambda: password)
        return {"dsn": f"postgresql://?{urlencode(given)}", **arguments}


def parse_url(url: str) -> URL | PostgresAddress:
    """Return a SQLite file's URL or a PostgreSQL address, or refuse."""
    if parts := _POSTGRES.fullmatch(url):
        return _postgres_address(parts)
    try:
        parsed = make_url(url)
    except (ArgumentError, ValueError):
        raise refuse("error-database-url") from None
    if parsed.get_backend_name() != "sqlite" or parsed.database in (None, "", ":memory:"):
        raise refuse("error-database-url")
    return parsed.set(drivername="sqlite+aiosqlite")


def _postgres_address(parts: re.Match[str]) -> PostgresAddress:
    given = {name: unquote(parts[name] or "") for name in ("user", "password", "dbname")}
    given = {name: value for name, value in (given | _query(parts["query"])).items() if value}
    if mode := given.pop("ssl", None):
        given.setdefault("sslmode", "require" if mode == "true" else mode)
    given.setdefault("application_name", given.pop("fallback_application_name", "marginbot"))
    if "hostaddr" in given:
        if given.get("sslmode") == "verify-full" or given.get("sslrootcert") == "system":
            raise refuse("service-url-unsupported", name="hostaddr")
        given["host"] = given.pop("hostaddr")
    servers = _servers(parts["hosts"], given.pop("host", ""), given.pop("port", ""))
    seconds = _number("connect_timeout", given.pop("connect_timeout", str(_CONNECT_SECONDS)))
    for name, value in given.items():
        _check(name, value)
    kept = {name: value for name, value in given.items() if name in _READ_BY_THE_DRIVER}
    return PostgresAddress(servers, seconds or None, kept)


def _query(query: str | None) -> dict[str, str]:
    """Read the parameters. As in psql a `+` is not a space, and the last of a name counts."""
    found: dict[str, str] = {}
    for pair in filter(None, (query or "").split("&")):
        name, equals, value = map(unquote, pair.partition("="))
        if not equals:
            raise refuse("error-database-url")
        # SQLAlchemy's way to give several hosts is to repeat the name.
        found[name] = f"{found[name]},{value}" if name == "host" and name in found else value
    return found


def _check(name: str, value: str) -> None:
    if name in _SAFEGUARDS:
        if value not in _SAFEGUARDS[name]:
            raise refuse("service-url-unsupported", name=name)
    elif name not in _READ_BY_THE_DRIVER | _TUNING:
        raise refuse("service-url-unknown", name=name)
    elif name in _CHOICES and value not in _CHOICES[name]:
        raise refuse("service-url-choice", name=name, choices=", ".join(_CHOICES[name]))
    elif name in _FILES and value != "system" and not Path(value).is_file():
        raise refuse("service-url-file", name=name, file=value)


def _servers(in_path: str, hosts: str, ports: str) -> tuple[Server, ...]:
    """The parameters `host` and `port` each replace what stands before the database's name."""
    written = []
    for each in in_path.split(","):
        if not (found := _HOST.fullmatch(each)):
            raise refuse("error-database-url")
        written.append((unquote(found["ipv6"] or found["name"]), found["port"] or ""))
    names = hosts.split(",") if hosts else [name for name, _ in written]
    numbers = ports.split(",") if ports else [number for _, number in written]
    if len(numbers) == 1:
        numbers *= len(names)
    if len(numbers) != len(names):
        raise refuse("service-url-ports")
    return tuple(map(_server, names, numbers))


def _server(host: str, port: str) -> Server:
    if with_port := re.fullmatch(r"([^:]+):(\d+)", host):
        host, port = with_port.groups()
    return Server(host or None, _number("port", port) if port else None)


def _number(name: str, text: str) -> int:
    if not re.fullmatch("[0-9]{1,5}", text) or int(text) > 65_535:
        raise refuse("service-url-number", name=name)
    return int(text)
