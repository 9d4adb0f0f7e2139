"""Mints the URIs of new concepts, groups and schemes."""

from collections.abc import Callable
from hashlib import blake2b
from itertools import count

from descant.rdf.terms import Term, iri


def mint(prefix: str, label: Term, is_used: Callable[[Term], object]) -> Term:
    """Returns an unused URI. It is derived from the label, so that a preview and the edit after it agree."""
    digests = (blake2b(f"{label}{n}".encode(), digest_size=5).hexdigest() for n in count())
    return next(node for digest in digests if not is_used(node := iri(prefix + digest)))
