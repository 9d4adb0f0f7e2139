"""Makes RDF terms, which are strings in N-Triples syntax, and takes them apart."""

import json
from collections.abc import Iterable
from functools import lru_cache

import pyoxigraph

from descant.errors import InputError

Term = str
Triple = tuple[Term, Term, Term]


def is_literal(term: Term) -> bool:
    return term[0] == '"'


def is_blank(term: Term) -> bool:
    return term[0] == "_"


def is_resource(term: Term) -> bool:
    """Returns whether a term can be a subject, which a literal or an RDF 1.2 triple term cannot."""
    return term[0] != '"' and not term.startswith("<<")


def resource(uri: str) -> Term:
    """Returns the term for an IRI or blank node label that came from `plain`, without checking it."""
    return uri if uri.startswith("_:") else f"<{uri}>"


def iri(text: str) -> Term:
    """Returns the term for an IRI that a user gave, and raises InputError if it is not valid."""
    try:
        return str(pyoxigraph.NamedNode(text))
    except ValueError as error:
        raise InputError(f"{text!r} is not an absolute IRI: {error}") from error


def literal(text: str, lang: str | None = None) -> Term:
    try:
        return str(pyoxigraph.Literal(text, language=lang or None))
    except UnicodeError as error:
        raise InputError(f"{text!r} is not valid Unicode") from error
    except ValueError as error:
        raise InputError(f"{lang!r} is not a language tag, such as en or en-GB") from error


def plain(term: Term) -> str:
    """Returns a term without its syntax: the IRI, the text of a literal, or the label of a blank node."""
    if term[0] != '"':
        return term[1:-1] if term[0] == "<" else term
    return text_and_language(term)[0] if "\\" in term else term[1 : term.rfind('"')]


def language(term: Term) -> str:
    """Returns the language tag of a literal, in lower case, or an empty string if it has none."""
    return _tag_in(term[term.rfind('"') + 1 :]) if term[0] == '"' else ""


def text_and_language(term: Term) -> tuple[str, str]:
    """Returns a literal's unescaped text and its language tag, which may be empty."""
    opened, _, suffix = term.rpartition('"')
    # The escapes of canonical N-Triples are all JSON's too.
    return json.loads(f'{opened}"', strict=False) if "\\" in opened else opened[1:], _tag_in(suffix)


@lru_cache(maxsize=1024)
def _tag_in(suffix: str) -> str:
    return suffix[1:].partition("--")[0] if suffix.startswith("@") else ""


def storable(text: str) -> str:
    """Replaces lone surrogates, which UTF-8 cannot encode. A command line in the wrong encoding produces them."""
    return text.encode(errors="replace").decode()


def with_text(term: Term, text: str) -> Term:
    """Returns a literal with this text, and the language or datatype of `term`."""
    return literal(text) + term[term.rindex('"') + 1 :]


def to_ntriples(triples: Iterable[Triple]) -> str:
    return "".join([f"{s} {p} {o} .\n" for s, p, o in triples])


def from_ntriples(line: str) -> Triple:
    """Reads back one line that `to_ntriples` wrote."""
    subject, predicate, rest = line.split(" ", 2)
    return subject, predicate, rest[: rest.rindex(" .")]
