"""The one download client: it waits its turn, tries again, and asks nothing twice."""

import hashlib
import json
import re
import ssl
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from email.message import Message
from email.utils import mktime_tz, parsedate_tz
from http.client import HTTPException, HTTPResponse, InvalidURL
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from urllib import request
from urllib.parse import parse_qsl, quote, urlencode, urljoin, urlsplit

from dijkvak.core.errors import InputError, at
from dijkvak.core.text import Text
from dijkvak.writers.atomic import replacing

PASSING = {429, 500, 502, 503, 504}  # the statuses after which it is worth asking again
REDIRECTS = {301, 302, 303, 307, 308}
MOST_REDIRECTS = 8
LARGEST_REPLY = 200_000_000  # bytes; an index or a square kilometre of AHN is a tenth of this
SLOWEST = 50_000  # bytes a second; a reply that keeps this up does not time out
LONGEST_WAIT = 600.0  # s that a service may ask for
GLANCE = 0.25  # s between two looks for a cancel
IN_ADDRESSES = "%/:?#[]@!$&'()*+,;="
# What the standard library raises on content of another form than was expected.
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, SyntaxError, RecursionError)

Content = TypeVar("Content")
Query = Sequence[tuple[str, object]]


class ServiceError(InputError):
    """A service gave no usable reply, and asking again at once would not help."""


class Refusal(Exception):
    """Raised on reading a reply that is whole, but is not what was asked for."""


class Reply(NamedTuple):
    status: int
    headers: Message
    data: bytes


@dataclass(frozen=True)
class Patience:
    timeout: float = 60.0  # s for a reply
    retries: int = 4
    first_pause: float = 1.0  # s before a new try; it doubles each time
    sleep: Callable[[float], None] = time.sleep
    clock: Callable[[], float] = time.monotonic


USUAL_PATIENCE = Patience()


class Client:
    """Asks one service, at most once per `interval` s. Replies are kept in the folder `store`.

    `tick` is called all the time, and may raise to cancel. The proxy is the system's.
    """

    def __init__(
        self, patience: Patience, interval: float, tick: Callable[[], None], store: Path | None
    ) -> None:
        self._patience, self._interval, self._tick, self._store = patience, interval, tick, store
        self._not_before = patience.clock() + interval  # another client may just have asked
        self._opener = request.OpenerDirector()  # without handlers for files and FTP
        self._opener.addheaders = [("User-Agent", f"dijkvak/{version('dijkvak')}")]
        for kind in (request.ProxyHandler, request.HTTPHandler, request.HTTPSHandler):
            self._opener.add_handler(kind())
        self._opener.add_handler(request.UnknownHandler())

    def get(self, url: str, read: Callable[[bytes], Content], keep: bool = True) -> Content:
        """Return what `read` makes of the reply. Without `keep` it is always asked afresh."""
        return self._fetched(url, None, read, lambda reply: False, "" if keep else None)

    def find(
        self,
        url: str,
        read: Callable[[bytes], Content],
        means_none: Callable[[Reply], bool],
        body: Mapping[str, object] | None = None,
        edition: str = "",
    ) -> Content | None:
        """Return the same, or None for an error that is an answer, such as "no such tile".

        A `body` is posted as JSON. A reply that was kept only serves for the same `edition`.
        """
        posted = None if body is None else json.dumps(body).encode()
        return self._fetched(url, posted, read, means_none, edition)

    def _fetched(
        self,
        url: str,
        body: bytes | None,
        read: Callable[[bytes], Content],
        means_none: Callable[[Reply], bool],
        edition: str | None,
    ) -> Any:
        """Return a reply as `read` gives it, from the store or else from the service.

        A passing fault is tried again after a pause that doubles each time.
        """
        name = hashlib.sha256(repr((url, body, edition)).encode()).hexdigest()[:32]
        file = self._store / name if self._store and edition is not None else None
        with suppress(OSError, Refusal, *MALFORMED):  # a faulty reply is asked again
            if file and file.with_suffix(".none").exists():
                return None
            if file:
                return read(file.read_bytes())
        for attempt in range(self._patience.retries + 1):
            pause = self._patience.first_pause * 2**attempt * (attempt < self._patience.retries)
            try:
                reply = self._reply(url, body)
                if means_none(reply):
                    _keep(file and file.with_suffix(".none"), b"")
                    return None
                if reply.status == 200:
                    _keep(file, reply.data)  # first, as a kill may come while it is read
                    return read(reply.data)
                cause: str = f"HTTP {reply.status} {words_in(reply.data)}".strip()
                if reply.status not in PASSING:
                    raise Refusal(cause)
                pause = max(pause, _retry_after(reply))
            except Refusal as refusal:
                raise failure(url, refusal.args[0]) from None
            except (OSError, HTTPException) as error:
                cause = _passing_cause(url, error)
            except MALFORMED:
                cause = DAMAGED
            self._not_before = max(self._not_before, self._patience.clock() + pause)
        self._wait()  # what the service asked for holds for the next layer too
        raise failure(url, cause)

    def _reply(self, url: str, body: bytes | None) -> Reply:
        for _ in range(MOST_REDIRECTS):
            self._wait()
            headers = {"Content-Type": "application/json"} if body else {}
            wanted = request.Request(followed(url, url), body, headers)
            with self._opener.open(wanted, timeout=self._patience.timeout) as answer:
                reply = Reply(answer.status, answer.headers, self._whole(answer))
            if reply.status not in REDIRECTS or "Location" not in reply.headers:
                return reply
            url = followed(url, reply.headers["Location"])
            body = None if reply.status == 303 else body
        raise Refusal(Text("it redirects without end", "de dienst blijft doorverwijzen"))

    def _wait(self) -> None:
        self._tick()
        while (left := self._not_before - self._patience.clock()) > 0:
            self._patience.sleep(min(left, GLANCE))
            self._tick()
        self._not_before = self._patience.clock() + self._interval

    def _whole(self, answer: HTTPResponse) -> bytes:
        deadline, data = time.monotonic() + self._patience.timeout, bytearray()
        while block := answer.read1(2**18):
            data += block
            self._tick()
            if len(data) > LARGEST_REPLY:
                raise Refusal(Text("the reply is too large", "het antwoord is te groot"))
            if time.monotonic() > deadline + len(data) / SLOWEST:
                raise TimeoutError("timed out")
        if answer.length:
            raise ValueError("bytes that the reply announced have not come")
        return bytes(data)


DAMAGED = Text(
    "the reply is cut off, or not of the expected form",
    "het antwoord is afgebroken, of heeft niet de verwachte vorm",
)
UNTRUSTED = Text(
    "its certificate is not trusted ({cause}). The server may leave out an intermediate "
    "certificate, or this computer may hold an expired one: ask your IT department",
    "het certificaat wordt niet vertrouwd ({cause}). Mogelijk stuurt de server geen "
    "tussencertificaat mee, of heeft deze computer een verlopen certificaat: vraag uw ICT-afdeling",
)


def failure(url: str, cause: str) -> ServiceError:
    return ServiceError(at(without_query(url), Text("{cause}.", "{cause}.").filled(cause=cause)))


def _keep(file: Path | None, data: bytes) -> None:
    if file:
        with replacing(file) as draft:
            draft.write_bytes(data)


def _passing_cause(url: str, error: Exception) -> str:
    """Return why a connection failed, or raise if it would fail in the same way again."""
    reason = getattr(error, "reason", error)
    if isinstance(reason, ssl.SSLCertVerificationError):
        raise failure(url, UNTRUSTED.filled(cause=reason.verify_message)) from None
    if isinstance(error, InvalidURL) or re.match("Tunnel connection failed: 40", str(reason)):
        raise failure(url, str(reason)) from None
    return Text("the connection failed ({cause})", "de verbinding is mislukt ({cause})").filled(
        cause=words_in(str(reason).encode())
    )


def _retry_after(reply: Reply) -> float:
    """Return the seconds that a reply asks us to wait, which it gives as such or as a date."""
    stated, seconds = reply.headers.get("Retry-After", "").strip(), 0.0
    if re.fullmatch(r"\d+(\.\d+)?", stated):
        seconds = float(stated)
    elif then := parsedate_tz(stated):
        now = parsedate_tz(reply.headers.get("Date", ""))  # our own clock may be wrong
        seconds = mktime_tz(then) - (mktime_tz(now) if now else time.time())
    if seconds > LONGEST_WAIT:
        asked = Text(
            "it asks to wait {minutes:.0f} min", "de dienst vraagt {minutes:.0f} min te wachten"
        )
        raise Refusal(asked.filled(minutes=seconds / 60))
    return seconds


def words_in(data: bytes) -> str:
    """Return the words of an error in JSON, XML or HTML, without any that could work a terminal."""
    text = data[:20_000].decode("utf-8", errors="replace")
    with suppress(*MALFORMED):
        text = str(json.loads(text)["detail"])
    shown = "".join(c if c.isprintable() else " " for c in re.sub(r"<[^<>]*>", " ", text))
    return " ".join(shown.split())[:250].rstrip(".")


def followed(url: str, link: str) -> str:
    """Return where a link in the reply from `url` leads, which must be a web address."""
    target = quote(urljoin(url, link.strip()), safe=IN_ADDRESSES)
    if not is_web_address(target):
        problem = Text(
            "the reply links to {link}, which is no HTTP address",
            "het antwoord verwijst naar {link}, en dat is geen HTTP-adres",
        )
        raise Refusal(problem.filled(link=target[:80]))
    return target


def is_web_address(url: str) -> bool:
    with suppress(ValueError):
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    return False


def without_query(url: str) -> str:
    """Return an address as it is shown and stored; a query may hold a user's key."""
    return re.split("[?#]", url)[0]


def stated_in(url: str, *names: str) -> str | None:
    """Return the value that an address gives to a parameter with one of these lowercase names."""
    return next((v for name, v in parse_qsl(urlsplit(url).query) if name.lower() in names), None)


def with_query(url: str, query: Query, without: Sequence[str] = ()) -> str:
    """Return an address with these parameters, in place of those that a pasted one has.

    >>> with_query("http://x/wcs?Request=GetCapabilities&map=a", [("REQUEST", "GetCoverage")])
    'http://x/wcs?map=a&REQUEST=GetCoverage'
    """
    ours = {"service", "request", "version", "acceptversions", *without}
    ours |= {name.lower() for name, _ in query}
    kept = [pair for pair in parse_qsl(urlsplit(url).query) if pair[0].lower() not in ours]
    return f"{without_query(url)}?{urlencode([*kept, *query], safe='/:(),')}".rstrip("?")


def below(url: str, path: str, surplus: str) -> str:
    """Return the address of a path under a service's base, given any address in that service.

    `surplus` is a pattern for where the part after the base begins.

    >>> below("http://x/v1/collections/pand?f=html", "collections/waterdeel", "/collections")
    'http://x/v1/collections/waterdeel?f=html'
    """
    parts = urlsplit(url)
    base = re.sub(f"(?i)({surplus})(/.*)?$", "", parts.path).rstrip("/")
    return parts._replace(path=f"{base}/{path}", fragment="").geturl()
