"""Limits the length of namespace and base IRIs.

Each is copied into every name that uses it, so a long one would let a small file exhaust memory.
"""

import re
from collections.abc import Mapping

from descant import limits
from descant.errors import LimitError
from descant.formats.nesting import QUOTED

# There is a pattern each for "b" and "B", because a search is several times faster when it starts with a fixed byte.
_RELATIVE_BASES = [re.compile(first + rb"[aA][sS][eE]\s*+(?:#|<(?!https?://))") for first in (b"b", b"B")]
_GAP = r"(?:\s|#[^\n]*+)*+"
_DIRECTIVE = re.compile(
    (
        rf"(?<![\w:-])(?i:(?P<base>base)|prefix{_GAP}[\w.\x80-\xff-]*+:?){_GAP}(?:<(?P<iri>[^>]*+))?"
        rf"|<<|<[^>]*+|\\.|#[^\n]*+|{QUOTED}"
    ).encode(),
    re.DOTALL,
)
_ABSOLUTE = re.compile(rb"[A-Za-z][\w+.-]*+:")


def check(name: str, length: int) -> None:
    if length > limits.NAMESPACE_CHARACTERS:
        limit = limits.NAMESPACE_CHARACTERS
        raise LimitError(f"{name}: a namespace or base IRI is longer than the limit of {limit:,} characters")


def check_turtle(name: str, content: bytes) -> None:
    """Checks each prefix and base. A relative one counts together with the base that it extends."""
    # These quick searches let an ordinary file skip the slow scan below.
    if not (_may_have_long_iri(content) or any(base.search(content) for base in _RELATIVE_BASES)):
        return
    base = 0
    for found in _DIRECTIVE.finditer(content):
        if (iri := found["iri"]) is not None:
            check(name, length := len(iri) + (0 if _ABSOLUTE.match(iri) else base))
            base = length if found["base"] else base


def check_attributes(name: str, attributes: Mapping[str, str]) -> None:
    for attribute, value in attributes.items():
        if attribute.startswith(("xmlns", "xml:base")):
            check(name, len(value))


def _may_have_long_iri(content: bytes) -> bool:
    closed_up_to = 0
    while (start := content.find(b"<", closed_up_to)) >= 0:
        if (closed_up_to := content.rfind(b">", start, start + limits.NAMESPACE_CHARACTERS + 2)) < 0:
            return True
    return False
