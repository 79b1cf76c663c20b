"""Who may use the board and the API. Every secret is stored as a hash."""

from datetime import datetime

from sqlmodel import Field, SQLModel

from marginbot.db.tables.columns import big, key, table_of


class Login(SQLModel, table=True):
    """A user of the board."""

    id: int = key()
    name: str
    name_key: str = Field(index=True, unique=True)
    password_hash: str
    is_read_only: bool
    created_at: datetime


class LoginSession(SQLModel, table=True):
    __tablename__ = "login_session"
    id: int = key()
    login_id: int = big(foreign_key="login.id")
    digest: str = Field(index=True, unique=True)
    expires_at: datetime


class ApiToken(SQLModel, table=True):
    __tablename__ = "api_token"
    id: int = key()
    name: str
    name_key: str
    digest: str = Field(index=True, unique=True)
    is_read_only: bool
    created_at: datetime
    revoked_at: datetime | None


logins = table_of(Login)
sessions = table_of(LoginSession)
tokens = table_of(ApiToken)
