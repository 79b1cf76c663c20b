"""The SMS gateway as the settings describe it."""

from marginbot.channels.sms import Kavenegar
from marginbot.cli.settings import Settings, reveal


def sms_gateway(settings: Settings) -> Kavenegar | None:
    key = reveal(settings.sms_key)
    return Kavenegar(key, settings.sms_api, settings.sms_sender) if key else None
