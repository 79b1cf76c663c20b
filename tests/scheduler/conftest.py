from tests.cli.service.conftest import ali, either, rig  # noqa: F401
