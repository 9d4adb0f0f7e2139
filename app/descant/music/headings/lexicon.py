"""Resolves a term for a medium of performance to its name in LCSH and its family of instruments."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from descant.music.headings import forms, terms
from descant.music.headings.lcsh import Lcsh
from descant.music.headings.parts import Performer
from descant.music.headings.results import HeadingMedium, Remarks
from descant.music.headings.terms import Family
from descant.music.media import Media, Medium
from descant.thesaurus import plurals
from descant.thesaurus.labels import fold

_LCSH_TERMS = {fold(term): term for term in terms.LCSH_TERMS}
_LCSH_TERMS_BY_LABEL = {fold(label): term for term, (_, label) in terms.LCSH_TERMS.items() if label}
_LCSH_TERMS_BY_LABEL["percussion instrument"] = "percussion"
_SINGULARS = {fold(plural): singular for singular, plural in terms.PLURALS.items()}
_ENSEMBLE_NOUNS = terms.ENSEMBLE_NOUNS | {word.removesuffix("s") for word in forms.NUMBERS.values()}
_INSTRUMENT_FAMILIES = ("keyboard", "wind", "plucked", "percussion", "drum", "bowed")
_QUALIFIED = re.compile(r"(.+) \(([^()]+)\)")


@dataclass(frozen=True)
class Term:
    """A term for a medium, under LCSH's name.

    `nearest` is the concept itself or, for an unknown term, the concept that it is grouped with: flute for bass flute.
    """

    name: str
    family: Family | None
    concept: Medium | None = None
    nearest: Medium | None = None
    known: bool = True


class Lexicon:
    def __init__(self, media: Media, lcsh: Lcsh) -> None:
        self.media = media
        self.lcsh = lcsh
        self.term = lru_cache(maxsize=4096)(self._term)

    def singular(self, text: str) -> str:
        """Returns the singular of a term that came with a count, preferring a form that is a known term."""
        guesses = plurals.singulars(text)
        known = (guess for guess in guesses if self.term(guess).known)
        # Of "basse" and "bass", or "gurdie" and "gurdy", the later guess is the likelier word.
        return _SINGULARS.get(fold(text)) or next(known, None) or (guesses[-1] if guesses else text)

    def is_instrument(self, text: str) -> bool:
        """Returns whether the text is the preferred label of an instrument, and not a homograph in LCSH.

        Variants and plurals do not count, because they too often mean other things, as Pipes and Fiddle do.
        """
        bare, _, qualifier = text.removesuffix(")").partition(" (")
        labels = (name for key in {fold(bare), fold(text)} for name in self.media.thesaurus.index.named(key))
        if not any(name.kind == "prefLabel" for name in labels):
            return False
        homograph = self.lcsh.preferred(text + terms.HOMOGRAPH_QUALIFIER)
        return self.term(qualifier or text).family in _INSTRUMENT_FAMILIES and not homograph

    def resolve(self, performer: Performer, remarks: Remarks, sung: bool = False) -> HeadingMedium:
        """Returns the medium that a performer names. If `sung` is set, a term that could be a voice is read as one."""
        given = performer.term
        if sung and self.term(given).family != "voice" and self.term(f"{given} voice").concept:
            given = self.term(f"{given} voice").name  # A baritone is a brass instrument, except in a song.
        if _QUALIFIED.fullmatch(given):
            remarks.cite("H 250 2.d")
        if given.lower().endswith(terms.HOMOGRAPH_QUALIFIER.lower()):
            given = given[: -len(terms.HOMOGRAPH_QUALIFIER)]
        if performer.count > 1:
            given = self.singular(given)
            remarks.cite("H 250 2.c")
        term = self.term(given)
        if fold(term.name) != fold(given):
            remarks.note(f"{given!r} is a variant of {term.name!r} in the thesaurus of media.")
        family = performer.family or term.family
        self._remark_on(replace(term, family=family), remarks)
        uri, label = (term.concept.uri, term.concept.label) if term.concept else (None, None)
        return HeadingMedium(
            term.name, performer.count, performer.hands, performer.parts, performer.players, family, uri, label
        )

    def _remark_on(self, term: Term, remarks: Remarks) -> None:
        if not term.known:
            if candidates := self.media.candidates(term.name) or self.media.namesakes(term.name):
                remarks.ask(f"Which is meant by {term.name!r}: {' or '.join(medium.label for medium in candidates)}?")
            placed = f" It is grouped with {term.nearest.label!r}." if term.nearest else ""
            remarks.note(f"{term.name!r} is not one concept of the thesaurus of media, and is kept as given.{placed}")
        if term.family is None:
            remarks.ask(f"What family is {term.name!r} in? It is placed with the percussion and other instruments.")
        elif term.family not in ("voice", "ensemble", "electronic", "continuo"):
            names = self.lcsh.qualified(term.name)
            if names and not any(name.endswith(terms.HOMOGRAPH_QUALIFIER) for name in names):
                remarks.cite("H 250 2.d")
                remarks.ask(f"Is {term.name!r} {' or '.join(names)}? A qualifier that tells instruments apart stays.")

    def _term(self, text: str) -> Term:
        if lcsh_term := _LCSH_TERMS.get(fold(text)):
            family, label = terms.LCSH_TERMS[lcsh_term]
            concept = self.media.identify(label or lcsh_term) or (
                self.media.identify(lcsh_term) if family == "ensemble" else None
            )
            return Term(lcsh_term, family, concept, concept)
        if concept := self.media.identify(text):
            name = self._name(text, concept)
            return Term(
                name, terms.LCSH_TERMS[name][0] if name in terms.LCSH_TERMS else _family(concept), concept, concept
            )
        name = terms.uncapitalized(text)
        if qualified := _QUALIFIED.fullmatch(name):
            bare, sort = self.term(qualified[1]), self.term(qualified[2])
            # Tar (Lute) is the thesaurus's tar only if that is of the lute's family, and not the drum.
            if bare.concept and sort.family in (None, bare.family):
                return replace(bare, name=name)
            return Term(name, sort.family, nearest=sort.nearest, known=False)
        if len(namesakes := self.media.namesakes(name)) == 1:
            return Term(name, _family(namesakes[0]), namesakes[0], namesakes[0])
        words = name.split()
        if words and words[-1].lower() in _ENSEMBLE_NOUNS:
            return Term(name, "ensemble", known=name in terms.STANDARD_COMBINATIONS)
        if name in terms.BOWED_HIGH_TO_LOW:
            return Term(name, "bowed", known=False)
        nearest = self.media.identify(words[-1]) if len(words) > 1 else None
        if nearest and _family(nearest) == "voice" and not words[-1].startswith("voice"):
            nearest = None  # A washtub bass is no singer.
        return Term(name, _family(nearest) if nearest else None, nearest=nearest, known=False)

    def _name(self, text: str, concept: Medium) -> str:
        """Returns LCSH's name for the concept that the text was found to name."""
        label = concept.label
        if lcsh_term := _LCSH_TERMS_BY_LABEL.get(fold(label)):
            return lcsh_term
        if heading := self.lcsh.preferred(f"{text} music"):
            return terms.uncapitalized(heading.prefLabel[: -len(" music")])
        if "(" not in label and _letters(text) == _letters(label):
            return label if text.lower() == label.lower() or not label.isascii() else terms.uncapitalized(text)
        # A plural with no count (cymbals) is kept as given, and so is a term with LCSH's own qualifier.
        if "(" in text or fold(label) in map(fold, plurals.singulars(text)):
            return terms.uncapitalized(text)
        return _QUALIFIED.sub(lambda found: f"{found[1]} ({terms.capitalized(found[2])})", label)


def _letters(text: str) -> str:
    """Folds the text and drops its spaces, because thesauri differ: di zi and dizi, hurdy-gurdy and hurdy gurdy."""
    return fold(text).replace(" ", "")


def _family(concept: Medium) -> Family | None:
    return next((family for family, above in terms.FAMILY_ANCESTORS if concept.is_a(*above)), None)
