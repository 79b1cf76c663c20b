"""The broker's settings, from the environment or from `.env` in the working folder."""

import os
import re
from collections.abc import Callable, Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from ipaddress import ip_network
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, SecretStr, ValidationError
from pydantic_settings import (
    BaseSettings,
    NoDecode,
    PydanticBaseSettingsSource,
    SettingsConfigDict,
)

from marginbot.cli.env_file import read_env_file, trimmed
from marginbot.core.jalali import at, parse_day, parse_time
from marginbot.core.messages import Message, Refusal, refuse
from marginbot.core.names import tidy
from marginbot.desk.chat_key import ChatKey, Platform
from marginbot.desk.policy import BookSource, Clock, Policy
from marginbot.files.rulebook import read_rule_book

PREFIX = "MARGINBOT_"
ENV_FILE = Path(".env")
_FREE_TEXT = ("broker_name", "broker_phone", "deposit_instructions")


class Address(NamedTuple):
    host: str
    port: int


class MessengerFields(NamedTuple):
    token: str
    admins: str


MESSENGER_FIELDS = {
    Platform.TELEGRAM: MessengerFields("telegram_token", "admins"),
    Platform.BALE: MessengerFields("bale_token", "bale_admins"),
}


def _from_text(read: Callable[[str], Any]) -> BeforeValidator:
    def validate(value: Any) -> Any:
        try:
            return read(value) if isinstance(value, str) else value
        except Refusal as refusal:
            # Pydantic gathers every fault only if each is a ValueError.
            raise ValueError(refusal.reasons[0]) from None

    return BeforeValidator(validate)


def _folder(path: Path) -> Path:
    try:
        return path.expanduser().absolute()
    except RuntimeError:
        raise ValueError(Message("cli-bad-home", value=str(path))) from None


def _moment(text: str) -> datetime:
    day, _, clock = tidy(text).rpartition(" ")
    if not day:
        raise refuse("cli-bad-moment", value=text)
    return at(parse_day(day), parse_time(clock))


def _number(text: str) -> str:
    return tidy(text).replace("٫", ".")


def _percentage(text: str) -> str:
    """Drop the percent sign, which right-to-left typing may put on either side."""
    return _number(re.sub("^[%٪]|[%٪]$", "", text, count=1))


def _user_ids(text: str) -> tuple[int, ...]:
    ids = re.findall(r"[^,، ]+", tidy(text))
    if not all(re.fullmatch(r"[1-9][0-9]{0,17}", one) for one in ids):
        raise refuse("cli-bad-admins", value=text)
    return tuple(dict.fromkeys(map(int, ids)))


def _web_address(text: str) -> str:
    try:
        parts = urlsplit(text)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return text
    except ValueError:
        pass
    raise refuse("cli-bad-url")


def _template_prefix(text: str) -> str:
    if not re.fullmatch("[A-Za-z][A-Za-z0-9]{0,29}", text):
        raise refuse("delivery-sms-bad-prefix", value=text)
    return text


def _address(text: str) -> Address | None:
    if text.lower() == "off":
        return None
    found = re.fullmatch(r"(?:\[(.+)\]|([^:/\s]+)):([0-9]{1,5})", tidy(text))
    if not found or int(found[3]) > 65_535:
        raise refuse("cli-bad-address", value=text)
    return Address(found[1] or found[2], int(found[3]))


def _host_names(text: str) -> tuple[str, ...]:
    names = re.findall(r"[^,، ]+", tidy(text).lower())
    if not all(re.fullmatch(r"[a-z0-9_-]+(\.[a-z0-9_-]+)*", name) for name in names):
        raise refuse("login-bad-hosts", value=text)
    return tuple(names)


def _networks(text: str) -> tuple[str, ...]:
    try:
        return tuple(str(ip_network(one)) for one in re.findall(r"[^,، ]+", tidy(text)))
    except ValueError:
        raise refuse("login-bad-proxies", value=text) from None


_Time = Annotated[time, _from_text(parse_time)]
_Url = Annotated[str | None, _from_text(_web_address)]
_Lower = _from_text(str.lower)
_Digits = _from_text(_number)
_Percent = _from_text(_percentage)


class Settings(BaseSettings):
    """`Settings.load()` reads the environment. `Settings(…)` holds only what it is given."""

    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    home: Annotated[Path, AfterValidator(_folder)] = Path("~/.marginbot")
    database_url: SecretStr | None = None
    now: Annotated[datetime | None, _from_text(_moment)] = None

    telegram_token: SecretStr | None = None
    telegram_api: _Url = None
    proxy: SecretStr | None = None
    admins: Annotated[tuple[int, ...], NoDecode, _from_text(_user_ids)] = ()
    bale_token: SecretStr | None = None
    bale_api: _Url = None
    bale_admins: Annotated[tuple[int, ...], NoDecode, _from_text(_user_ids)] = ()
    bale_business: Annotated[bool, _Digits] = False
    language: Annotated[Literal["fa", "en"], _Lower] = "fa"
    # `cli.language` reads it before the others, which may have faults to be told in it.
    terminal_language: Annotated[Literal["fa", "en"], _Lower] = "en"

    broker_name: str | None = Field(default=None, max_length=100)
    broker_phone: str | None = Field(default=None, max_length=100)
    deposit_instructions: str | None = Field(default=None, max_length=1_000)

    sms_key: SecretStr | None = None
    sms_api: _Url = None
    sms_sender: Annotated[str | None, _Digits] = None
    sms_template_prefix: Annotated[str | None, _from_text(_template_prefix)] = None
    sms_low_credit: Annotated[int, _Digits] = Field(default=5_000_000, ge=0)
    sms_after_minutes: Annotated[int, _Digits] = Field(default=15, ge=0, le=1_440)

    order_webhook: _Url = None
    order_secret: SecretStr | None = None
    order_release: Annotated[Literal["manual", "automatic"], _Lower] = "manual"

    fresh_minutes: Annotated[int | None, _Digits] = Field(default=None, ge=1, le=1_440)
    price_tolerance_percent: Annotated[Decimal, _Percent] = Field(default=Decimal(3), ge=0, le=50)
    replace_minutes: Annotated[int, _Digits] = Field(default=15, ge=1, le=1_440)

    book_source: Annotated[BookSource, _Lower] = BookSource.MOVEMENTS
    margin_source: Annotated[Literal["ours", "back-office"], _Lower] = "ours"
    parallel_run: Annotated[bool, _Digits] = False

    close_time: _Time = time(13, 30)
    latest_close_time: _Time = time(18)
    close_approval_calls: Annotated[int | None, _Digits] = Field(default=None, ge=0)
    warning_percent: Annotated[int, _Percent] = Field(default=10, ge=0, le=1_000)
    invite_hours: Annotated[int, _Digits] = Field(default=72, ge=1, le=8_760)
    quiet_from: _Time = time(22)
    quiet_until: _Time = time(7, 30)

    fetch: Annotated[bool, _Digits] = False
    exchange_api: _Url = None
    health_address: Annotated[Address | None, NoDecode, _from_text(_address)] = Address(
        "127.0.0.1", 9464
    )
    web_address: Annotated[Address | None, NoDecode, _from_text(_address)] = Address(
        "127.0.0.1", 9465
    )
    web_hosts: Annotated[tuple[str, ...], NoDecode, _from_text(_host_names)] = ()
    web_proxies: Annotated[tuple[str, ...], NoDecode, _from_text(_networks)] = ()
    backup_time: _Time = time(20)
    backups_kept: Annotated[int, _Digits] = Field(default=14, ge=1, le=10_000)
    compress_backups: Annotated[bool, _Digits] = False

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        """A demo or a test that builds its own settings must never pick up a live book's."""
        return (init_settings,)

    @classmethod
    def load(cls, *only: str) -> Self:
        """Every setting, or `only` those fields. Raises `Refusal` with every fault."""
        wanted = only or cls.model_fields
        given = {name: text for name, text in _given().items() if name in wanted}
        try:
            settings = cls.model_validate(given)
        except ValidationError as error:
            raise Refusal(*_faults(error)) from None
        if settings.order_webhook and not settings.order_secret:
            raise refuse(
                "cli-setting-needs", name=variable("order_secret"), by=variable("order_webhook")
            )
        return settings

    def policy(self) -> Policy:
        """Raises `Refusal` if rules.toml has a fault."""
        return Policy(
            home=self.home,
            rule_book=read_rule_book(self.home / "rules.toml"),
            language=self.language,
            admins=tuple(
                ChatKey(each, user_id) for each in Platform for user_id in self.admins_on(each)
            ),
            platforms=tuple(each for each in Platform if self.token_of(each)),
            broker_name=self.broker_name,
            broker_phone=self.broker_phone,
            deposit_instructions=self.deposit_instructions,
            close_time=self.close_time,
            warning_cushion=Fraction(self.warning_percent, 100),
            sms_after=timedelta(minutes=self.sms_after_minutes),
            invite_life=timedelta(hours=self.invite_hours),
            quiet_from=self.quiet_from,
            quiet_until=self.quiet_until,
            sends_sms=self.sms_key is not None,
            sms_template_prefix=self.sms_template_prefix,
            invite_secret=reveal(self.sms_key) or "",
            posts_orders=self.order_webhook is not None,
            releases_automatically=self.order_release == "automatic",
            price_tolerance=Fraction(self.price_tolerance_percent) / 100,
            replace_after=timedelta(minutes=self.replace_minutes),
            book_source=self.book_source,
            fresh_within=timedelta(minutes=self.fresh_minutes) if self.fresh_minutes else None,
            latest_close_time=self.latest_close_time,
            most_unapproved_calls=self.close_approval_calls,
            takes_their_margin=self.margin_source == "back-office",
            is_parallel_run=self.parallel_run,
            compresses_backups=self.compress_backups,
        )

    def token_of(self, platform: Platform) -> str | None:
        return reveal(getattr(self, MESSENGER_FIELDS[platform].token))

    def admins_on(self, platform: Platform) -> tuple[int, ...]:
        return tuple(getattr(self, MESSENGER_FIELDS[platform].admins))

    def clock(self) -> Clock:
        return Clock(self.now)


def reveal(secret: SecretStr | None) -> str | None:
    return secret.get_secret_value() if secret else None


def variable(field: str) -> str:
    return PREFIX + field.upper()


def unknown_variables() -> list[str]:
    """Those that look like settings and are not: most are misspelt."""
    return sorted(variable(name) for name in _given() if name not in Settings.model_fields)


def _field(name: str) -> str | None:
    """Return the field that a variable would set, or `None` if it is another program's."""
    name, prefix = trimmed(name).lower(), PREFIX.lower()
    return name.removeprefix(prefix) if name.startswith(prefix) else None


def _given() -> dict[str, str]:
    in_file = read_env_file(ENV_FILE, PREFIX, lambda name: _field(name) in _FREE_TEXT)
    return {
        field: value
        for source in (in_file, os.environ)
        for name, text in source.items()
        if (field := _field(name)) is not None and (value := trimmed(text))
    }


def _faults(error: ValidationError) -> Iterator[Message]:
    from marginbot.cli.usage import recognised  # The translations are slow to import.

    for fault in error.errors():
        cause = fault.get("ctx", {}).get("error")
        problem = cause.args[0] if isinstance(cause, ValueError) else recognised(fault["msg"])
        yield Message("cli-setting", name=variable(str(fault["loc"][0])), problem=problem)
