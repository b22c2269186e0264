"""The client that all services share."""

import shutil
import ssl
import subprocess
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dijkvak.tools.services.client import Client, ServiceError, with_query
from dijkvak.tools.services.replies import collection_in
from only_mocks import OtherAddress
from open_data import OWS, Answer, Mock, serving

WHOLE = Answer('{"features": []}')


@pytest.fixture
def get(mock, clock):
    def get(url=None, tick=lambda: None, **patience):
        client = Client(clock.patience(**patience), 0, tick, None)
        return client.get(url or mock.url("/x"), collection_in)["features"]

    return get


def test_the_tests_may_ask_no_other_address(get):
    with serving(Mock()) as other, pytest.raises(OtherAddress):
        get(other.url())
    assert other.asked == []


@pytest.mark.parametrize(
    "fault",
    [
        *(Answer(status=status) for status in (429, 500, 502, 503, 504)),
        Answer('{"features": ['),
        Answer(WHOLE.body, headers=[("Content-Length", 500)]),
        Answer("ff\r\n{", headers=[("Transfer-Encoding", "chunked")]),
        Answer(),
    ],
)
def test_a_passing_fault_or_a_cut_reply_is_asked_again_ever_later(mock, clock, get, fault):
    mock.fail("", fault, fault, fault, WHOLE)
    assert (get(), len(mock.asked), clock.now) == ([], 4, pytest.approx(1 + 2 + 4))
    mock.fault = lambda path: fault
    with pytest.raises(ServiceError):
        get(retries=2)
    assert len(mock.asked) == 4 + 3


def test_silence_is_a_passing_fault(mock, get):
    again = threading.Event()
    mock.fault = lambda path: (again.set() if len(mock.asked) > 1 else again.wait(9), WHOLE)[1]
    assert get(timeout=0.2) == []
    assert len(mock.asked) > 1


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        *((Answer("<p>No</p>", status), f"HTTP {status} No") for status in (400, 403, 404, 501)),
        (Answer(OWS.format("x", "Could not determine workspace")), "determine workspace"),
        (Answer('{"status": 404, "detail": "no such \\u001bthing"}'), "no such thing"),
        (Answer("<!DOCTYPE html><h1>Sign in</h1>"), "Sign in"),
        (Answer(status=429, headers=[("Retry-After", "7200")]), "wait 120 min"),
    ],
)
def test_a_lasting_error_is_named_and_not_repeated_whatever_its_status(mock, get, fault, words):
    mock.fault = lambda path: fault
    with pytest.raises(ServiceError, match=words):
        get()
    assert len(mock.asked) == 1


@pytest.mark.parametrize("after", ["30", "Fri, 01 Jan 2027 12:00:30 GMT"])
def test_retry_after_is_honoured_and_can_be_cancelled(mock, clock, get, after):
    busy = Answer(b"", 429, [("Retry-After", after), ("Date", "Fri, 01 Jan 2027 12:00:00 GMT")])
    mock.fail("", busy, WHOLE, busy)
    assert (get(), clock.now) == ([], pytest.approx(30))

    def cancel():
        if clock.now > 32:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        get(tick=cancel)
    assert clock.now < 33


def test_a_redirect_is_followed_but_only_to_http(mock, get, tmp_path):
    (file := tmp_path / "own.json").write_text(WHOLE.body)
    for link in (file.as_uri(), mock.url().replace("http", "ftp"), "data:,{}"):
        mock.fail("", Answer(b"", 302, [("Location", link)]))
        with pytest.raises(ServiceError, match="no HTTP address"):
            get()
    mock.fault = lambda path: Answer(b"", 301, [("Location", "/y")])
    with pytest.raises(ServiceError, match="without end"):
        get()
    mock.fail("", Answer(b"", 302, [("Location", "/a b")]), WHOLE)
    assert (get(), mock.asked[-1]) == ([], "/a%20b")


def test_the_systems_proxy_is_used(mock, get, ports, monkeypatch):
    with serving(Mock(fault=lambda path: WHOLE)) as proxy:
        ports.add(proxy.port)
        monkeypatch.setenv("http_proxy", proxy.url())
        assert get() == []
    assert (proxy.asked, mock.asked) == ([mock.url("/x")], [])


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the mock's certificate")
def test_a_certificate_that_is_not_trusted_is_explained(get, clock, ports, tmp_path):
    make = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=mock -keyout key -out certificate"
    subprocess.run(make.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "certificate", tmp_path / "key")
    with serving(Mock(), lambda plain: context.wrap_socket(plain, server_side=True)) as secure:
        ports.add(secure.port)
        with pytest.raises(ServiceError, match="intermediate certificate"):
            get(secure.url().replace("http", "https"))
    assert (secure.asked, clock.now) == ([], 0)


@given(st.permutations(["service=wcs", "ReQuest=GetCapabilities", "VERSION=1.0.0", "map=a"]))
def test_a_pasted_address_keeps_only_its_own_parameters(pasted):
    url = with_query(f"http://127.0.0.1/wcs?{'&'.join(pasted)}&#top", [("SUBSET", "x(1,2)")])
    assert url == "http://127.0.0.1/wcs?map=a&SUBSET=x(1,2)"
