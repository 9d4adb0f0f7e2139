"""Identifies a term for a medium: the name that an access point uses for it, and what kind of performer it is."""

import re
import unicodedata
from dataclasses import dataclass, replace
from enum import Enum, auto

from descant.music.access_points import facts
from descant.music.access_points.model import Part, Role
from descant.music.access_points.rules import Rule, Trace
from descant.music.media import Media, Medium
from descant.thesaurus.labels import fold
from descant.thesaurus.plurals import plural, singulars

_PITCH = r"(?:[A-H]|[a-g](?=[♭♯#b -]))(?:[♭♯#b]|[ -](?i:flat|sharp))?"
_PITCHED = re.compile(rf"^{_PITCH}[ -](?=\S)| in (?:{_PITCH}|[a-g])$| \((?:in )?{_PITCH}\)$")
_RANGE = re.compile(rf"(?:{'|'.join(facts.RANGES)}) (.+)", re.I)
_DOUBLING = re.compile(r" ?(?:/| \(?(?:or|doubling|also)\b).+", re.I)
_DESK = re.compile(r"^(?:1st|2nd|3rd|\dth|first|second|third|fourth) | (?:I{1,3}|IV|\d)$")
_HANDS = re.compile(r"(.+?),? \(?([1-9]\d?)[ -]hands?\)?")
_COUNTED = re.compile(r"(?P<before>[1-9]\d{0,2}) (?P<counted>.+)|(?P<term>.+?) ?\((?P<after>[1-9]\d{0,2})\)")
# A set of pieces may give the range of its numbers of parts, as in voices (4-6).
_RANGE_OF_PARTS = re.compile(r" ?\(\d\d?(?:(?:[-–]|, ?)\d\d?)+\)$")
_SOLO = re.compile(r"^solo (?!vocal)| solo$", re.I)
_QUALIFIER = re.compile(r" \(.*\)$")
_LABELS_FOR = {fold(name): label for label, name in facts.RDA_NAMES.items()}
_NAMES_WITH_A_RANGE = {fold(form) for name in facts.NAMES_WITH_A_RANGE for form in (name, plural(name))}


class Kind(Enum):
    SOLO_VOICE = auto()
    CHORUS = auto()
    OTHER_VOCAL = auto()
    KEYBOARD = auto()
    INSTRUMENT = auto()
    ENSEMBLE = auto()
    CONTINUO = auto()


VOCAL = (Kind.SOLO_VOICE, Kind.CHORUS, Kind.OTHER_VOCAL)
INDIVIDUAL = (Kind.KEYBOARD, Kind.INSTRUMENT)


@dataclass(frozen=True)
class Performer:
    """An identified voice, instrument or ensemble. `count` is None for a plural that came without its number."""

    name: str
    kind: Kind
    count: int | None = 1
    role: Role | None = None
    hands: int | None = None
    concept: Medium | None = None

    @property
    def parts(self) -> int:
        """Returns the number of parts, counting a plural without a number as two."""
        return self.count or 2

    def is_a(self, family: str) -> bool:
        return bool(self.concept and self.concept.is_a(family))

    def __str__(self) -> str:
        if (self.name, self.role, self.count) == ("voice", "solo", None):
            return "solo voices"
        name = self.name if self.count == 1 else plural(self.name) + (f" ({self.count})" if self.count else "")
        return f"{name}, {self.hands} hand{'s' * (self.hands > 1)}" if self.hands else name


def unpack(part: Part) -> Part:
    """Moves what a term can carry into the part's own fields: "2 violins", "solo oboe", "pianos (2), 8 hands"."""
    if found := _HANDS.fullmatch(part.term):
        part = replace(part, term=found[1], hands=part.hands or int(found[2]))
    if found := _COUNTED.fullmatch(part.term):
        count = int(found["before"] or found["after"])
        part = replace(part, term=found["counted"] or found["term"], count=part.count or count)
    if _SOLO.search(part.term):
        part = replace(part, term=_SOLO.sub("", part.term), role=part.role or "solo")
    return part


def concepts_for(term: str, media: Media) -> tuple[Medium, ...]:
    """Returns the concepts that a term could name.

    RDA's own words are translated first, because a thesaurus may have "soprano" only as "soprano voice".
    """
    label = _label_for(term)
    return (media.candidates(label) if label else ()) or media.candidates(term)


def is_known(term: str, media: Media) -> bool:
    bare = _without_pitch_and_range(_DESK.sub("", _RANGE_OF_PARTS.sub("", term)), media)
    return bool(concepts_for(bare, media) or _label_for(bare)) or fold(term) in facts.GROUP_WORDS


def identify(part: Part, media: Media, trace: Trace) -> Performer:
    """Returns the performer that a part names, without any doubling, desk number, pitch or range."""
    term = part.term
    if fold(term) in facts.GROUP_WORDS:
        trace.questions.append(f'Which instruments are the "{term}"? Name each of them, or else the ensemble.')
        return Performer(term, Kind.INSTRUMENT, None, part.role)
    if (several := _RANGE_OF_PARTS.sub("", term)) not in (term, ""):
        return replace(identify(Part(several, role=part.role), media, Trace()), name=term, count=1)
    if (principal := _DOUBLING.sub("", term)) not in (term, ""):
        trace.change(Rule.DOUBLING, f'Of "{term}", only the first instrument is named.')
        term = principal
    term = _DESK.sub("", term) or term
    if (bare := _without_pitch_and_range(term, media)) != term:
        trace.change(Rule.PITCH_AND_RANGE, f'"{term}" is named without its pitch or range.')
        term = bare
    concepts = concepts_for(term, media)
    if len(concepts) != 1:
        return _unidentified(replace(part, term=term), concepts, media, trace)
    concept = concepts[0]
    label = unicodedata.normalize("NFC", _QUALIFIER.sub("", concept.label))
    label = _without_pitch_and_range(label or term, media)
    own = (name for name in facts.RDA_TERMS if term in (name, plural(name)))
    name = next(own, facts.RDA_NAMES.get(label, label))
    if term not in (name, plural(name)):
        trace.change(Rule.TERM, f'The term for "{term}" is "{name}".', aacr2=True)
    if fold(name) in _NAMES_WITH_A_RANGE:
        trace.notes.append(f'"{name}" keeps its first word, as the name of an instrument of its own.')
    is_plural = plural(name) != name and any(concepts_for(one, media) == concepts for one in singulars(term))
    return Performer(name, _kind(concept), part.count or (None if is_plural else 1), part.role, part.hands, concept)


def _label_for(term: str) -> str | None:
    """Returns the thesaurus's label for one of RDA's own words, such as "soprano voice" for "soprano"."""
    return next(filter(None, (_LABELS_FOR.get(fold(form)) for form in (term, *singulars(term)))), None)


def _without_pitch_and_range(term: str, media: Media) -> str:
    term = _PITCHED.sub("", term).strip() or term
    if (ranged := _RANGE.fullmatch(term)) and fold(term) not in _NAMES_WITH_A_RANGE:
        rest = media.identify(ranged[1])
        if rest and _kind(rest) in INDIVIDUAL:
            return ranged[1]
    return term


def _kind(concept: Medium) -> Kind:
    families = (
        (Kind.CONTINUO, ("continuo",)),
        (Kind.CHORUS, ("chorus",)),
        (Kind.OTHER_VOCAL, ("speaker", "vocal ensemble")),
        (Kind.SOLO_VOICE, ("voice",)),
        (Kind.KEYBOARD, ("keyboard instrument",)),
        (Kind.ENSEMBLE, ("keyboard ensemble",)),
        (Kind.INSTRUMENT, ("instrument",)),  # This comes first, because LCMPT has electronics under ensembles too.
        (Kind.ENSEMBLE, ("ensemble",)),
    )
    return next((kind for kind, names in families if concept.is_a(*names)), Kind.INSTRUMENT)


def _unidentified(part: Part, concepts: tuple[Medium, ...], media: Media, trace: Trace) -> Performer:
    """Keeps an unknown or ambiguous term as it was given, and guesses its kind."""
    if concepts:
        choices = " or ".join(f'"{concept.label}"' for concept in concepts)
        trace.questions.append(f'Is "{part.term}" {choices}? It is kept as given.')
    else:
        trace.notes.append(f'"{part.term}" is not in the thesaurus {media.thesaurus.id}, and is kept as given.')
    kinds = set(map(_kind, concepts))
    kind = kinds.pop() if len(kinds) == 1 else _kind_by_last_word(_label_for(part.term) or part.term, media)
    return Performer(part.term, kind, part.count or 1, part.role, part.hands)


def _kind_by_last_word(term: str, media: Media) -> Kind:
    before, _, noun = fold(term).rpartition(" ")
    if noun in facts.ENSEMBLE_NOUNS or (noun == "choir" and media.identify(before)):
        return Kind.ENSEMBLE
    by_noun = {"chorus": Kind.CHORUS, "choir": Kind.CHORUS, "voice": Kind.SOLO_VOICE, "voices": Kind.OTHER_VOCAL}
    return by_noun.get(noun, Kind.INSTRUMENT)
