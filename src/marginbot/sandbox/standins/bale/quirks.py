"""A switch for each point on which Bale's behaviour is uncertain or varies."""

from dataclasses import dataclass


@dataclass(slots=True)
class Quirks:
    """Any of them may be changed while the stand-in runs."""

    refuses_unlisted_fields: bool = True
    refuses_attach: bool = True
    unknown_chat_status: int = 404
    bad_token_status: int = 403
    tells_retry_after: bool = True
    """Otherwise a refusal for speed says only `bot limit exceed`."""
    gives_wrong_file_size: bool = True
    edit_returns_true: bool = False
    """Otherwise it returns a message with id 0."""
    scrambles_message_ids: bool = True
    omits_entities: bool = True
    omits_chat_type: bool = True
    writes_empty_fields: bool = True
    """Absent fields come as nulls and empty strings."""
    omits_contact_user_id: bool = False
    mobile_prefix: str = "0"
    """What an Iranian number starts with: `0`, `98` or `+98`."""
    has_old_apps: bool = False
    has_business_route: bool = True
