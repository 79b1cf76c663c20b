"""PostgreSQL URLs. What each means is taken from the libpq manual's "Connection URIs"."""

import shutil
import socket
import ssl
import subprocess
from urllib.parse import quote

import pytest
from sqlalchemy import make_url, text

from marginbot.core.messages import Refusal
from marginbot.db.address import parse_url
from marginbot.db.database import Database
from marginbot.db.failures import FAILURES, cause_of
from marginbot.texts import say
from tests.db.relay import relay_to


async def setting(database, name):
    return await database.write(lambda db: db.value(text(f"SHOW {name}")))


@pytest.mark.parametrize(
    ("url", "servers", "name"),
    [
        ("postgresql://", [(None, None)], None),
        ("postgres://db:5433/book", [("db", 5433)], "book"),
        ("postgresql+asyncpg://u:p@db/book", [("db", None)], "book"),
        ("postgresql://[2001:db8::1234]:6/book", [("2001:db8::1234", 6)], "book"),
        ("postgresql://a:123,b:456/book", [("a", 123), ("b", 456)], "book"),
        ("postgresql:///book?host=a,b&port=7", [("a", 7), ("b", 7)], "book"),
        ("postgresql:///book?host=a:1&host=b:2", [("a", 1), ("b", 2)], "book"),
        ("postgresql://a:1/book?host=b&dbname=other", [("b", 1)], "other"),
        ("postgresql://%2Fvar%2Flib%2Fpg/my%20book", [("/var/lib/pg", None)], "my book"),
        ("postgresql://db:1/book?user=desk@broker", [("db", 1)], "book"),
    ],
)
def test_a_url_names_its_servers_and_database(url, servers, name):
    address = parse_url(url)
    assert (list(address.servers), address.url.database) == (servers, name)


@pytest.mark.parametrize(
    ("url", "password"),
    [
        ("postgresql://u:p%40s%2Fs+w@db/book", "p@s/s+w"),
        ("postgresql://u:p/s?s#w@db/book", "p/s?s#w"),
        ("postgresql://u@db/book?password=a+b%26c", "a+b&c"),
    ],
)
def test_a_password_is_read_whole_and_kept_out_of_errors(url, password):
    database = Database(url)
    assert database.url.password == password
    assert cause_of(OSError(f"bad {password}"), database) == "bad ***"


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("sslrootcrt=ca.pem", '"sslrootcrt"'),
        ("sslmode=required", "verify-full"),
        ("connect_timeout=soon", '"connect_timeout"'),
        ("port=70000", '"port"'),
        ("host=a,b,c&port=1,2", "one for each host"),
        ("channel_binding=require", '"channel_binding"'),
        ("hostaddr=127.0.0.1&sslmode=verify-full", '"hostaddr"'),
    ],
)
def test_a_bad_parameter_is_named(query, named):
    with pytest.raises(Refusal) as refusal:
        Database(f"postgresql://desk:hunter2@db/book?{query}")
    [reason] = map(say, refusal.value.reasons)
    assert named in reason and "hunter2" not in reason


async def test_the_server_gets_the_urls_name_and_options(connect, postgres_url):
    parsed = make_url(postgres_url)
    options = quote("-c lock_timeout=7s -c work_mem=9MB")
    database = connect(
        f"postgresql://postgres@{quote(parsed.query['host'], safe='')}/{parsed.database}"
        f"?application_name=risk%20desk+1&connect_timeout=5&keepalives=1&options={options}"
    )
    shown = [await setting(database, n) for n in ("application_name", "lock_timeout", "work_mem")]
    assert shown == ["risk desk+1", "7s", "9MB"]


async def test_nothing_that_a_pooler_refuses_is_sent_at_start_up(connect, postgres_url):
    database = connect(postgres_url)
    sent = text("SELECT name FROM pg_settings WHERE source = 'client' ORDER BY name")
    names = await database.read(lambda db: db.values(sent))
    assert names == ["application_name", "client_encoding"]
    assert await setting(database, "lock_timeout") == "5min"


async def test_a_host_that_refuses_or_never_answers_is_passed_over(connect, postgres_url):
    with socket.socket() as closed, socket.create_server(("127.0.0.1", 0)) as mute:
        closed.bind(("127.0.0.1", 0))
        bad = ",".join(f"127.0.0.1:{each.getsockname()[1]}" for each in (closed, mute))
        async with relay_to(postgres_url) as relay:
            database = connect(relay.url("connect_timeout=1", bad + ",127.0.0.1:{}"))
            assert await setting(database, "application_name") == "marginbot"
            await database.close()


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    """A private authority, its certificates for 127.0.0.1 and a client, and another authority."""
    if not shutil.which("openssl"):
        pytest.skip("needs the openssl command")
    folder = tmp_path_factory.mktemp("tls keys")
    signed = "-CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE"
    for name, more in {
        "ca": "-addext keyUsage=keyCertSign",
        "other": "",
        "server": f"{signed} -addext subjectAltName=IP:127.0.0.1",
        "client": signed,
    }.items():
        command = (
            "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes "
            f"-subj /CN={name} -keyout {name}.key -out {name}.crt {more}"
        )
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder


async def test_tls_trusts_the_private_authority_and_no_other(connect, postgres_url, keys):
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=keys / "ca.crt")
    tls.load_cert_chain(keys / "server.crt", keys / "server.key")
    tls.verify_mode = ssl.CERT_REQUIRED
    folder = quote(str(keys))
    client = f"sslmode=verify-full&sslcert={folder}/client.crt&sslkey={folder}/client.key"
    async with relay_to(postgres_url, tls) as relay:

        async def ask(query):
            database = connect(relay.url(query))
            try:
                return await setting(database, "application_name")
            finally:
                await database.close()

        assert await ask(f"{client}&sslrootcert={folder}/ca.crt") == "marginbot"
        for authority in (f"{folder}/other.crt", "system"):
            with pytest.raises(ssl.SSLCertVerificationError):
                await ask(f"{client}&sslrootcert={authority}")
        with pytest.raises(FAILURES):
            await ask(f"sslmode=verify-full&sslrootcert={folder}/ca.crt")
        with pytest.raises(Refusal) as refusal:
            await ask(f"{client}&sslrootcert={folder}/lost.crt")
        assert "lost.crt" in say(refusal.value.reasons[0])
