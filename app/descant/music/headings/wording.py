"""Whether a heading is written as its parts should be."""

from dataclasses import replace

from descant.music.headings import building, statements, terms
from descant.music.headings.building import Scoring
from descant.music.headings.faults import Fault
from descant.music.headings.lexicon import Lexicon
from descant.music.headings.parts import Performer
from descant.music.headings.results import Remarks
from descant.thesaurus.labels import fold


def first_fault(main: str, scoring: Scoring, lexicon: Lexicon, remarks: Remarks) -> Fault | None:
    """Compares the heading with what its parts give, setting aside which variant names each medium."""
    parts, right = scoring.parts, scoring.in_order()
    if parts.instrument:
        return None
    if terms.HOMOGRAPH_QUALIFIER.lower() in main.lower():
        return Fault("H 250 2.d", "A medium drops the qualifier (Musical instrument).", (right,))
    if len(right.media) < len(scoring.media):
        return Fault("H 250 2.c", "A repeated medium is named once, in the plural, with a count.", (right,))
    if list(right.media) != list(scoring.media):
        remarks.cite("H 1917.5")
        if statements.order_is_certain(scoring.media):
            return Fault("H 1917.5", "The media are not in LCSH's order.", (right,))
        remarks.ask(f"Is the order right? By the usual grouping it would be {building.main_heading(right, lexicon)!r}.")
    as_given = [
        [replace(medium, term=_as_given(given, lexicon)) for given, medium in zip(performers, media, strict=True)]
        for performers, media in ((parts.media, scoring.media), (parts.accompaniment, scoring.accompaniment))
    ]
    # Folded, so that case and punctuation are put right without comment.
    if fold(building.main_heading(Scoring(parts, as_given[0], as_given[1], right.listed), lexicon)) == fold(main):
        return None
    if parts.language:
        return Fault("H 250 1.b.(3)", "The language follows the heading, after a comma.", (right,))
    return Fault("H 1917.5", "LCSH words this medium of performance differently.", (right,))


def _as_given(performer: Performer, lexicon: Lexicon) -> str:
    return terms.uncapitalized(lexicon.singular(performer.term) if performer.count > 1 else performer.term)
