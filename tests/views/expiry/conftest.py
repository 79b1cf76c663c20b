from tests.desk.expiry.conftest import scene  # noqa: F401
