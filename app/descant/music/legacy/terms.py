"""Turns the words of older cataloguing rules into the terms of a thesaurus of media."""

import re
from dataclasses import replace

from descant.music.access_points import facts
from descant.music.headings import forms
from descant.music.headings import terms as lcsh
from descant.music.headings.lcsh import Lcsh
from descant.music.headings.lexicon import Lexicon
from descant.music.legacy import codes
from descant.music.legacy.statements import UNCOUNTED, Performer, Statement
from descant.music.media import Media, Medium
from descant.thesaurus.labels import fold
from descant.thesaurus.plurals import singulars

_LCMPT = "id.loc.gov/authorities/performanceMediums/"
# LCMPT has none of these. Each could be several of its ensembles, so a search gets the one above them all.
_BROADER = dict.fromkeys(("jazz ensemble", "dance orchestra", "salon orchestra"), "instrumental ensemble")
_RENAMED = {
    **{fold(name): label for label, name in facts.RDA_NAMES.items()},
    "percussion": "percussion",
    "contralto": "alto voice",
    "unison": "unison chorus",
    "narrator": "speaker",
    "keyboard": "keyboard instrument",
    "basso continuo": "continuo",
    "violoncello": "cello",
    "violoncelli": "cello",
    "electronic": "electronics",
    **dict.fromkeys(("tape", "recorded tape", "electronic tape"), "pre-recorded audio"),
}
# These terms are known to be LCMPT's even when LCMPT is not loaded.
LCMPT_TERMS = frozenset({*codes.MARC.values(), *codes.IAML.values(), *codes.FAMILIES.values(), *_RENAMED.values()})
LCMPT_TERMS -= set(_BROADER)
_BY_FOLDED = {fold(term): term for term in (*LCMPT_TERMS, *_BROADER)} | _RENAMED
_ENSEMBLE_NOUNS = lcsh.ENSEMBLE_NOUNS | set(facts.ENSEMBLE_NOUNS)
_RANGES = ("soprano", "alto", "tenor", "baritone", "bass")
_SIZES = (*_RANGES, "high", "medium", "low")
_OR = re.compile(r",? \(?or ")
FAMILY_TERMS = {
    "string": "bowed string instrument",
    "wind": "wind instrument",
    "woodwind": "woodwind instrument",
    "brass": "brass instrument",
    "plucked instrument": "plucked instrument",
}


class Terms:
    """Identifies performers in one thesaurus of media."""

    def __init__(self, media: Media) -> None:
        self.media = media
        self.lexicon = Lexicon(media, Lcsh(()))

    @property
    def has_lcmpt(self) -> bool:
        """Returns whether the thesaurus is LCMPT, judging by the URI of one common term."""
        piano = self.media.identify("piano")
        return bool(piano and _LCMPT in piano.uri)

    def performers(self, text: str, count: int | None, statement: Statement) -> list[Performer]:
        """Returns the performer that a term names, or the members of a standard combination such as string quartet.

        A count of None means that none was given: that is one performer, unless the term is a plural. If the term
        cannot be identified it is kept as given, and the statement gets a doubt.
        """
        for spelling in (fold(text), *singulars(fold(text))):
            if members := facts.STANDARD_COMBINATIONS.get(spelling):
                counts = {term: members.count(term) * (count or 1) for term in members}
                return [self.performers(term, number, statement)[0] for term, number in counts.items()]
        if _OR.search(text):
            return self._choice(text, count, statement)
        term, concept, is_plural = self._identify(text, count)
        if term in _BROADER and not (concept and _LCMPT in concept.uri):
            statement.doubts.append(
                f'LCMPT has no term "{term}". Choose one, such as jazz combo, big band or orchestra.'
            )
        elif not concept and term not in LCMPT_TERMS:
            statement.doubts.append(self._why_unknown(term))
        elif term == "instrumental ensemble" and not statement.doubts:
            statement.doubts.append('"instrumental ensemble" does not say which instruments.')
        is_ensemble = term not in UNCOUNTED and (
            concept.is_a("ensemble") if concept else term.rpartition(" ")[2] in _ENSEMBLE_NOUNS
        )
        return [Performer(term, concept, count or (None if is_plural and not is_ensemble else 1), is_ensemble)]

    def _choice(self, text: str, count: int | None, statement: Statement) -> list[Performer]:
        """Returns the first performer of a phrase such as "clarinet or viola", with the others as its alternatives."""
        names = [name.removesuffix(")") if "(" not in name else name for name in _OR.split(text)]
        # In "high or medium voice" and "alto or tenor saxophone", the last word belongs to every choice.
        noun = names[-1].rpartition(" ")[2]
        names = [f"{name} {noun}" if " " in names[-1] and fold(name) in _SIZES else name for name in names]
        choices = [self.performers(name, count, statement) for name in names]
        if any(len(choice) != 1 or not choice[0].concept for choice in choices) or (count or 1) > 1:
            statement.doubts.append(f'"{text}" gives a choice that a cataloguer must spell out.')
        return [replace(choices[0][0], alternatives=tuple(each for choice in choices[1:] for each in choice))]

    def for_search(self, performer: Performer) -> list[str]:
        """Returns the terms under which a search should find a performer. A flute choir is found under flute too."""
        found = [performer.term]
        if not performer.concept and performer.term in _BROADER:
            found.append(_BROADER[performer.term])
        member = self.media.identify(performer.term.rpartition(" ")[0]) if performer.is_ensemble else None
        if member and member.is_a("instrument"):
            found.append(member.label)
        return found + [term for other in performer.alternatives for term in self.for_search(other)]

    def is_group(self, name: str) -> bool:
        """Returns whether a name that ends in "ensemble" is that of a known ensemble, or of known instruments."""
        return any(self._identify(each, None)[1] for each in (name, name.removesuffix(" ensemble"))) or (
            fold(name) in _BY_FOLDED or bool(forms.form_named(f"{name}s"))
        )

    def _identify(self, text: str, count: int | None) -> tuple[str, Medium | None, bool]:
        """Returns the term, its concept, and whether the text was a plural of it."""
        for spelling in (text, *singulars(text)):
            if term := _BY_FOLDED.get(fold(spelling)):
                return term, self.media.identify(term), spelling != text
        singular = self.lexicon.singular(text) if count and count > 1 else text
        if not (concept := self.lexicon.term(singular).concept or self.media.identify(singular)):
            if text.startswith("jazz ") and (played := self._identify(text.removeprefix("jazz "), count))[1]:
                return played
            return lcsh.uncapitalized(singular), None, False
        is_plural = fold(text) != fold(concept.label) and any(
            self.media.identify(each) == concept for each in singulars(text)
        )
        return concept.label, concept, is_plural

    def _why_unknown(self, term: str) -> str:
        if choices := self.media.candidates(term):
            return f'"{term}" could be ' + " or ".join(f'"{each.label}"' for each in choices) + "."
        return f'"{term}" is not a term of the thesaurus of media.'


def is_only_a_range(text: str, statement: Statement) -> bool:
    """Returns whether a term of an instrumental work is a word such as "bass", and if so records the doubt."""
    if is_range := fold(text) in _RANGES:
        statement.leaves_out(f'"{text}" could be a voice or an instrument.')
    return is_range


def is_in_lcmpt(performer: Performer) -> bool:
    """Returns whether a performer's term, and that of each alternative, is known to be LCMPT's."""
    is_known = performer.term in LCMPT_TERMS or bool(performer.concept and _LCMPT in performer.concept.uri)
    return is_known and all(map(is_in_lcmpt, performer.alternatives))


def with_hands(performer: Performer, hands: int | None) -> Performer:
    """Counts the players of a keyboard work by their hands, and keeps the number of instruments in the note."""
    if not hands:
        return performer
    instruments = f"{performer.count} {performer.term}s" if (performer.count or 1) > 1 else performer.term
    return replace(performer, count=-(-hands // 2), note=f"{instruments}, {hands} hand{'s' * (hands > 1)}")
