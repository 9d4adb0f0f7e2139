"""Tells a misspelt medium of performance from one that the thesaurus merely lacks."""

from collections.abc import Iterable

from descant.music.checking.outcomes import NoVerdict, Outcome, Problem
from descant.music.media import Media
from descant.thesaurus.labels import fold

# Short names of different instruments are often one letter apart, as tar and tür or viol and viola are.
_SHORTEST = 5
_SHORTEST_WITH_A_WRONG_LETTER = 7
# These terms of LCMPT are one slip away from others in the sample.
_NOT_SLIPS = ("bass instrument", "cornett", "signer")
# Neither LCSH nor LCMPT uses these. Any other variant in one may be the very name that the other prefers.
FORMER_NAMES = ("french horn", "pianoforte", "violoncello")


def meant_by(term: str, media: Media) -> str | None:
    """Returns the label of the one medium that an unknown term is a slip of the keyboard for, or None."""
    key = fold(term)
    if len(key) < _SHORTEST or key.removesuffix("s") in _NOT_SLIPS:
        return None
    near = (other for other in media.thesaurus.index.keys_near(key) if _is_slip(*_unspaced(key, other)))
    labels = {medium.label for other in near if (medium := media.identify(other))}
    return labels.pop() if len(labels) == 1 else None


def of_unknown(terms: Iterable[str], media: Media) -> Outcome:
    """Returns the misspellings among unknown terms. If there are only other unknown terms, there is no verdict."""
    meant = {term: meant_by(term, media) for term in terms}
    problems = [Problem("medium-misspelt", f'Is "{term}" a slip for "{to}"?') for term, to in meant.items() if to]
    return problems if problems or not meant else NoVerdict("unknown-medium", ", ".join(meant))


def _unspaced(*names: str) -> list[str]:
    """Drops the spaces, because thesauri divide romanized names differently: san xian and sanxian."""
    return [name.replace(" ", "") for name in names]


def _is_slip(typed: str, known: str) -> bool:
    """Returns whether two letters were swapped or one was doubled or, in a long word, if one is wrong or missing."""
    at = next((at for at, (one, other) in enumerate(zip(typed, known, strict=False)) if one != other), None)
    at = min(len(typed), len(known)) if at is None else at
    rest, known_rest = typed[at:], known[at:]
    if rest == known_rest:
        return False
    if len(rest) > 1 and rest[1] + rest[0] + rest[2:] == known_rest:
        return True
    is_added, is_dropped = rest[1:] == known_rest, rest == known_rest[1:]
    if at and ((is_added and rest[:1] == typed[at - 1]) or (is_dropped and known_rest[:1] == known[at - 1])):
        return True
    # Languages differ in how the same instrument's name ends: trombon, trombone and tromboni.
    is_inside = len(known) >= _SHORTEST_WITH_A_WRONG_LETTER and 0 < at < len(known) - 1
    return is_inside and (is_added or is_dropped or rest[1:] == known_rest[1:])
