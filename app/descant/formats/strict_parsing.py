"""Parses well-formed RDF in batches, as fast as Oxigraph can.

A large file is parsed in a second process, which runs this module, while this process takes the batches apart. The
module imports nothing of Descant's, so that the second process starts at once.
"""

import io
import os
import pickle
import subprocess
import sys
from array import array
from collections.abc import Iterator
from itertools import chain, islice, repeat
from operator import attrgetter
from typing import IO, NamedTuple

import pyoxigraph as ox

_TRIPLES_IN_A_BATCH = 1_000
# Below this size, starting a process costs about as much as it saves.
_LEAST_BYTES_FOR_A_PROCESS = 2_000_000
# The pipe holds several batches, so that neither process waits for the other at each one.
_PIPE_BYTES = 2**20


class Batch(NamedTuple):
    """Some triples, each with how many bytes the parser had read when it yielded it.

    `terms` has each triple's three terms in N-Triples syntax, one on a line.
    """

    terms: str
    positions: "array[int]"
    prefixes: dict[str, str]
    named_graphs: bool


def batches(content: bytes, format: ox.RdfFormat, base: str) -> Iterator[Batch]:
    """Yields the triples of a file, and raises SyntaxError if it is not well formed.

    If the second process fails for any reason, this one goes on from the same batch, and so meets the error itself.
    """
    done = 0
    if len(content) >= _LEAST_BYTES_FOR_A_PROCESS and (os.cpu_count() or 1) > 1:
        for batch in _from_another_process(content, format, base):
            yield batch
            done += 1
            if not batch.terms:
                return
    yield from islice(_parsed(content, format, base), done, None)


class _Lines:
    def __init__(self, stream: io.BytesIO) -> None:
        self.read = stream.readline


def _parsed(content: bytes, format: ox.RdfFormat, base: str) -> Iterator[Batch]:
    """Yields the batches, of which the last is empty."""
    stream = io.BytesIO(content)
    parser = ox.parse(_Lines(stream), format, base_iri=base)  # type: ignore[arg-type]
    # These iterators are all native, so no Python code runs for each triple.
    quads_and_positions = chain.from_iterable(zip(parser, iter(stream.tell, None), strict=False))
    while True:
        taken = list(islice(quads_and_positions, 2 * _TRIPLES_IN_A_BATCH))
        quads, named_graphs = taken[::2], False
        if format.supports_datasets:
            named_graphs = bool(set(map(attrgetter("graph_name"), quads)) - {ox.DefaultGraph()})
            quads = list(map(attrgetter("triple"), quads))
        terms = "\n".join(map(str.replace, map(str, quads), repeat(" "), repeat("\n"), repeat(2)))
        yield Batch(terms, array("Q", taken[1::2]), dict(parser.prefixes), named_graphs)
        if not taken:
            return


def _from_another_process(content: bytes, format: ox.RdfFormat, base: str) -> Iterator[Batch]:
    command = [sys.executable, "-P", __file__]
    try:
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, pipesize=_PIPE_BYTES
        )
    except OSError:
        return
    assert process.stdin and process.stdout
    try:
        with process.stdin:
            pickle.dump((content, format.media_type, base), process.stdin, pickle.HIGHEST_PROTOCOL)
        while True:
            yield Batch(*pickle.load(process.stdout))
    except (OSError, EOFError, pickle.UnpicklingError):
        return
    finally:
        process.kill()
        process.stdout.close()
        process.wait()


def _serve(requests: IO[bytes], answers: IO[bytes]) -> None:
    content, media_type, base = pickle.load(requests)
    format = ox.RdfFormat.from_media_type(media_type)
    assert format
    for batch in _parsed(content, format, base):
        pickle.dump(tuple(batch), answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()


if __name__ == "__main__":
    _serve(sys.stdin.buffer, sys.stdout.buffer)
