"""Compressed rows of the index.

Nodes are stored in *blocks*: a block is one row with the JSON of a few nodes that are neighbours in the order of their
terms. Neighbours repeat each other's URIs and properties, so a block is several times smaller than its nodes, and
SQLite has far fewer rows to insert. Each line of a block is a term, a tab and its JSON.
"""

import threading
from collections.abc import Iterable, Iterator

import orjson
import zstandard

from descant.rdf.terms import Term
from descant.store.index.connections import Connections

# Every read of a node unpacks its whole block, which at this size takes a few microseconds.
BLOCK_BYTES = 3_000
# Less than this would shrink too little to be worth unpacking.
_PACKED_FROM = 700
_ZSTD_MAGIC = b"\x28\xb5\x2f\xfd"


class _Codecs(threading.local):
    """Zstandard's objects are costly to make, and each can serve only one thread."""

    def __init__(self) -> None:
        # Negative levels leave out entropy coding, whose tables take longer to read than a small block does.
        self.compress = zstandard.ZstdCompressor(level=-1).compress
        self.decompress = zstandard.ZstdDecompressor().decompress


_codecs = _Codecs()


def pack(content: bytes) -> bytes:
    """Compresses content unless it is small. It must begin with UTF-8 text, which tells it from a compressed frame."""
    return content if len(content) < _PACKED_FROM else _codecs.compress(content)


def unpack(stored: bytes) -> bytes:
    return _codecs.decompress(stored) if stored.startswith(_ZSTD_MAGIC) else stored


def unpacked_size(stored: bytes) -> int:
    return zstandard.frame_content_size(stored) if stored.startswith(_ZSTD_MAGIC) else len(stored)


def table(name: str) -> str:
    """Returns the SQL that makes a table of blocks. `first` and `last` are the terms at the ends of a block."""
    return f"""
        CREATE TABLE {name} (first TEXT NOT NULL, last TEXT NOT NULL, data BLOB NOT NULL);
        CREATE UNIQUE INDEX {name}_by_term ON {name} (last, first);
    """


def rows(items: Iterable[tuple[Term, bytes]], size: int) -> Iterator[tuple[Term, Term, bytes]]:
    """Groups terms, in order and each with its JSON, into blocks of at most `size` bytes. A larger node is alone."""
    first = last = ""
    lines, filled = list[bytes](), 0
    for term, content in items:
        line = b"\n%b\t%b" % (term.encode(), content)
        filled += len(line)
        if filled > size and lines:
            yield first, last, pack(b"".join(lines))
            lines, filled = [], len(line)
        if not lines:
            first = term
        lines.append(line)
        last = term
    if lines:
        yield first, last, pack(b"".join(lines))


def find(db: Connections, table: str, term: Term) -> bytes | None:
    """Returns the JSON of one term, or None if the table does not have it."""
    found = db.rows(f"SELECT data FROM {table} WHERE rowid = ({_holding(table, '?1')})", [term])
    return _line(unpack(found[0][0]), term) if found else None


def find_many(db: Connections, table: str, terms: Iterable[Term]) -> Iterator[tuple[Term, bytes]]:
    """Yields each of the terms that the table has, with its JSON. It reads each block once."""
    if not (wanted := sorted(terms, reverse=True)):
        return
    blocks = f"SELECT ({_holding(table, 'value')}) FROM json_each(?)"
    query = f"SELECT last, data FROM {table} WHERE rowid IN ({blocks})"
    for last, stored in sorted(db.rows(query, [orjson.dumps(wanted).decode()])):
        block = unpack(stored)
        while wanted and wanted[-1] <= last:
            if content := _line(block, term := wanted.pop()):
                yield term, content


def scan(db: Connections, table: str, start: Term = "") -> Iterator[tuple[Term, bytes]]:
    """Yields the terms from `start` on, in order, with their JSON."""
    for (stored,) in db.stream(f"SELECT data FROM {table} WHERE last >= ? ORDER BY last", [start]):
        for line in unpack(stored).split(b"\n")[1:]:
            encoded, _, content = line.rpartition(b"\t")
            if (term := encoded.decode()) >= start:
                yield term, content


def _holding(table: str, term: str) -> str:
    """Returns a query for the number of the block whose ends enclose a term. It reads only the index."""
    return f"SELECT CASE WHEN first <= {term} THEN rowid END FROM {table} WHERE last >= {term} ORDER BY last LIMIT 1"


def _line(block: bytes, term: Term) -> bytes | None:
    opening = b"\n%b\t" % term.encode()
    if (start := block.find(opening)) < 0 or "\n" in term:
        return None
    end = block.find(b"\n", start := start + len(opening))
    return block[start:end] if end > 0 else block[start:]
