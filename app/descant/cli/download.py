"""Fetches a file that the user named by URL. Only the command line does this, never the server."""

from functools import partial
from http.client import HTTPException
from urllib.parse import quote
from urllib.request import Request, urlopen

from descant import limits
from descant.cli import output
from descant.errors import InputError
from descant.formats.sources import Source, check_size, read_stream
from descant.formats.writing import SYNTAXES

_ACCEPT = ", ".join([*(syntax.media_type for syntax in SYNTAXES), "*/*;q=0.1"])


def download(url: str) -> Source:
    try:
        request = Request(quote(url, safe="%/:?#[]@!$&'()*+,;="), headers={"Accept": _ACCEPT, "User-Agent": "Descant"})
        with urlopen(request, timeout=limits.DOWNLOAD_SILENCE_SECONDS) as response, output.progress() as bar:
            size = int(response.headers.get("Content-Length") or 0)
            check_size(url, size)
            task = bar.add_task("Downloading", total=size or None)
            content = read_stream(url, response, partial(bar.advance, task))
            base = response.url
    except (OSError, HTTPException, ValueError) as error:
        raise InputError(f"Cannot download {url}: {error}") from error
    # Half a file of N-Triples can parse, and would load as if it were all.
    if len(content) < size:
        raise InputError(f"Cannot download {url}: it broke off after {len(content):,} of {size:,} bytes")
    return Source(url, content, base)
