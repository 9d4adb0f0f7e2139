"""Finds the concepts that a caller names by URI, label or notation, or raises an error that says why it cannot."""

from descant import limits
from descant.errors import AmbiguousError, InputError, LimitError, NotFoundError
from descant.rdf.terms import storable
from descant.thesaurus.schemes import members_of
from descant.thesaurus.search import near_matches
from descant.thesaurus.thesaurus import Thesaurus


def candidates(
    thesaurus: Thesaurus,
    term: str | None = None,
    *,
    uri: str | None = None,
    label: str | None = None,
    notation: str | None = None,
    wanted: tuple[str, ...] = (),
) -> list[str]:
    """Returns the matching URIs, which may be none. `term` is tried as a URI, then a label, then a notation."""
    given = [text for text in (term, uri, label, notation) if text is not None]
    if len(given) != 1 or not given[0].strip():
        raise InputError("Name the concept by exactly one of uri, label and notation")
    text = checked_text(given[0])
    found = thesaurus.by_uri(text.strip()) if term or uri else []
    if not found and (term or label):
        found = thesaurus.by_label(text, wanted)
    if not found and (term or notation):
        found = thesaurus.by_notation(text)
    return found


def find_all(
    thesaurus: Thesaurus,
    term: str | None = None,
    *,
    uri: str | None = None,
    label: str | None = None,
    notation: str | None = None,
    wanted: tuple[str, ...] = (),
    scheme: str | None = None,
) -> list[str]:
    """Returns the matching URIs, or raises `NotFoundError` with near matches as suggestions."""
    found = candidates(thesaurus, term, uri=uri, label=label, notation=notation, wanted=wanted)
    text = storable(term or uri or label or notation or "")
    if (members := members_of(thesaurus, scheme)) and found:
        # The best match in the whole vocabulary may hide a lesser one that is in the scheme.
        by_label = sorted({name.uri for name in thesaurus.best_names(text, wanted, members)}) if term or label else []
        if not (found := sorted(members.among(found)) or by_label):
            raise NotFoundError(f"{text!r} is in {thesaurus.id}, but not in the concept scheme {scheme!r}.")
    if found:
        return found
    last_part = text.rstrip("/").replace("#", "/").rpartition("/")[2]
    suggestions = near_matches([thesaurus], last_part if "://" in text else text, wanted)
    hint = f" Did you mean {' or '.join(repr(s.matchedLabel) for s in suggestions[:3])}?" if suggestions else ""
    raise NotFoundError(f"There is no concept {text!r} in {thesaurus.id}.{hint}", suggestions=suggestions)


def find_one(
    thesaurus: Thesaurus,
    term: str | None = None,
    *,
    uri: str | None = None,
    label: str | None = None,
    notation: str | None = None,
    wanted: tuple[str, ...] = (),
) -> str:
    """Returns the one matching URI. Raises `AmbiguousError` if there are several."""
    found = find_all(thesaurus, term, uri=uri, label=label, notation=notation, wanted=wanted)
    if len(found) == 1:
        return found[0]
    references = thesaurus.references(found, wanted)
    listed = ", ".join(f"{each.prefLabel!r} <{each.uri}>" for each in references[:10])
    message = f"{term or label or notation!r} names {len(found)} concepts: {listed}. Choose one by its URI."
    raise AmbiguousError(message, candidates=references)


def checked_text(text: str) -> str:
    """Returns a term or search text in a form that can be stored, or raises `LimitError` if it is too long."""
    if len(text) > limits.TERM_CHARACTERS:
        raise LimitError(f"A term or search has at most {limits.TERM_CHARACTERS:,} characters")
    return storable(text)
