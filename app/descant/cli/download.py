"""Fetches a file that the user named by URL. Only the command line does this, never the server."""

import io
from http.client import HTTPException
from urllib.parse import quote
from urllib.request import Request, urlopen

from descant import limits
from descant.cli import output
from descant.errors import InputError
from descant.formats.sources import Source, check_size
from descant.formats.writing import SYNTAXES

_ACCEPT = ", ".join([*(syntax.media_type for syntax in SYNTAXES), "*/*;q=0.1"])


def download(url: str) -> Source:
    content = io.BytesIO()
    try:
        request = Request(quote(url, safe="%/:?#[]@!$&'()*+,;="), headers={"Accept": _ACCEPT, "User-Agent": "Descant"})
        with urlopen(request, timeout=limits.DOWNLOAD_SILENCE_SECONDS) as response, output.progress() as bar:
            size = int(response.headers.get("Content-Length") or 0)
            check_size(url, size)
            task = bar.add_task("Downloading", total=size or None)
            while chunk := response.read(limits.MEGABYTE):
                bar.advance(task, content.write(chunk))
                check_size(url, content.tell())
            base = response.url
    except (OSError, HTTPException, ValueError) as error:
        raise InputError(f"Cannot download {url}: {error}") from error
    # Half a file of N-Triples can parse, and would load as if it were all.
    if content.tell() < size:
        raise InputError(f"Cannot download {url}: it broke off after {content.tell():,} of {size:,} bytes")
    return Source(url, content.getvalue(), base)
