"""Makes requests to an external triple store. Its addresses may hold passwords, so no message repeats them."""

from base64 import b64encode
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from http import client
from typing import IO
from urllib.parse import unquote_to_bytes, urlencode, urlsplit

from descant.errors import StoreError

NTRIPLES = "application/n-triples"


class ExternalError(StoreError):
    """The external store failed or cannot be reached. Details: `status`, if it gave one."""


@dataclass(frozen=True)
class Endpoint:
    url: str = field(repr=False)

    @contextmanager
    def request(
        self,
        method: str,
        parameters: Mapping[str, str],
        headers: Mapping[str, str],
        body: bytes | IO[bytes] | None,
        seconds: float,
    ) -> Iterator[client.HTTPResponse]:
        """Sends a request with no redirect and no proxy, so that the credentials go only to the host named."""
        parts = urlsplit(self.url)
        target = f"{parts.path or '/'}?{'&'.join(filter(None, (parts.query, urlencode(parameters))))}".rstrip("?")
        headers = {"User-Agent": "Descant", **headers}
        if parts.username is not None:
            credentials = unquote_to_bytes(f"{parts.username}:{parts.password or ''}")
            headers["Authorization"] = f"Basic {b64encode(credentials).decode()}"
        connect = client.HTTPSConnection if parts.scheme == "https" else client.HTTPConnection
        try:
            with closing(connect(parts.netloc.rpartition("@")[2], timeout=seconds)) as connection:
                connection.request(method, target, body, headers)
                response = connection.getresponse()
                if not 200 <= response.status < 300:
                    answer = f"{response.status} {client.responses.get(response.status, '')}".strip()
                    raise ExternalError(f"The external store answered {method} with {answer}.", status=response.status)
                yield response
        except (OSError, client.HTTPException, UnicodeError) as error:
            # Only a connection error's own words are passed on, since those of a TLS error name the host.
            cause = error.strerror if isinstance(error, ConnectionError) else None
            raise ExternalError(f"The external store cannot be reached: {cause or type(error).__name__}.") from None
