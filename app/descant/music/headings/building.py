"""Writes a main heading from parts whose media are already resolved and in order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from descant.music.headings import forms, statements, terms
from descant.music.headings.lexicon import Lexicon
from descant.music.headings.parts import Parts
from descant.music.headings.results import HeadingMedium
from descant.music.headings.statements import statement
from descant.music.headings.terms import capitalized

_ENSEMBLES_ESTABLISHED_IN_PLURAL = ("ensemble", *(word.removesuffix("s") for word in forms.NUMBERS.values()))


@dataclass(frozen=True)
class Scoring:
    """The parts of a heading, with its media and accompaniment resolved to LCSH's terms.

    `listed` makes two media a list with a comma instead of a pair with "and". That is for when one of them has several
    players, as in Trios (Piano, percussion).
    """

    parts: Parts
    media: Sequence[HeadingMedium] = ()
    accompaniment: Sequence[HeadingMedium] = ()
    listed: bool = False

    @property
    def form(self) -> forms.Form | None:
        return forms.form_named(self.parts.form)

    @property
    def all_media(self) -> list[HeadingMedium]:
        return [*self.media, *self.accompaniment]

    @property
    def is_solo(self) -> bool:
        return len(self.media) == 1 and self.media[0].count == 1 and self.media[0].family != "ensemble"

    @property
    def is_duet(self) -> bool:
        two = sum(medium.count for medium in self.media) == 2
        return two and not self.accompaniment and self.parts.form in (None, "Duets")

    @property
    def is_standard(self) -> bool:
        """Returns whether the form's name stands for exactly these instruments, as String quartets does."""
        standard = statements.standard_combination(self.media)
        return bool(standard) and self.parts.form == music_for(standard or "") and not self.accompaniment

    def in_order(self) -> "Scoring":
        """Returns a copy with repeated media merged, and the media and accompaniment in LCSH's order."""
        listed = self.listed or bool(self.form and (self.form.players or 0) > 2)
        media = statements.ordered(statements.merged(self.media), listed)
        accompaniment = statements.ordered(statements.merged(self.accompaniment))
        return replace(self, media=media, accompaniment=accompaniment, listed=listed)


def main_heading(scoring: Scoring, lexicon: Lexicon) -> str:
    parts = scoring.parts
    if parts.instrument:
        return capitalized(parts.instrument)
    text = _with_form(parts.form, scoring) if parts.form else _without_form(scoring, lexicon)
    if parts.style:
        text += f" ({parts.style})"
    endings = [parts.language, parts.unaccompanied and "Unaccompanied", parts.arranged and "Arranged"]
    return ", ".join([text, *(ending for ending in endings if ending)])


def music_for(term: str) -> str:
    """Returns the heading for the music of one instrument or ensemble, such as Piano music or String quartets."""
    if term.endswith(_ENSEMBLES_ESTABLISHED_IN_PLURAL):
        return capitalized(f"{term}s")
    return capitalized(f"{terms.ADJECTIVES.get(term, term)} music")


def pair_heading(media: Sequence[HeadingMedium]) -> str:
    """Returns the heading for the music of two instruments, such as Violin and piano music."""
    if any(medium.family == "unspecified" for medium in media):
        return f"Duets ({capitalized(statement(media))})"
    named = [replace(medium, term=terms.ADJECTIVES.get(medium.term, medium.term)) for medium in media]
    return capitalized(f"{statement(named)} music")


def ensemble_family(media: Sequence[HeadingMedium], lexicon: Lexicon) -> str | None:
    """Returns the word that goes before "trios" or "ensembles", such as "brass", if the media share a family."""
    families = {medium.family for medium in media}
    if families != {"wind"}:
        only = families.pop() if len(families) == 1 else None
        return {"bowed": "string", "plucked": "plucked instrument", "voice": "vocal"}.get(only or "")
    kinds = {_wind_kind(medium, lexicon) for medium in media}
    return kinds.pop() if len(kinds) == 1 else "wind"


def _wind_kind(medium: HeadingMedium, lexicon: Lexicon) -> str:
    nearest = (
        lexicon.term(medium.term).nearest or lexicon.term(terms.LCSH_TERMS.get(medium.term, ("", ""))[1] or "").nearest
    )
    return next((kind for kind in ("brass", "woodwind") if nearest and nearest.is_a(f"{kind} instrument")), "wind")


def _with_form(name: str, scoring: Scoring) -> str:
    form, media, accompaniment = scoring.form, scoring.media, scoring.accompaniment
    if form and form.sung:
        qualifier = f" ({capitalized(statement(media))})" if media else ""
        comma = "," if "," in name and not media else ""
        return name + qualifier + (f"{comma} with {statement(accompaniment)}" if accompaniment else "")
    if name == "Concertos" and _are_soloists(media) and [medium.term for medium in accompaniment] == ["orchestra"]:
        accompaniment = ()
    if scoring.is_standard:
        return name
    if not media:
        return f"{name} ({capitalized(statement(accompaniment))})" if accompaniment else name
    if scoring.is_duet:
        return _duet(media)
    return f"{name} ({_accompanied(replace(scoring, accompaniment=accompaniment))})"


def _are_soloists(media: Sequence[HeadingMedium]) -> bool:
    """Returns whether there are media and none is an ensemble. Only then is a concerto's orchestra left out."""
    return bool(media) and not any(medium.term.endswith("ensemble") for medium in media)


def _accompanied(scoring: Scoring) -> str:
    media, in_qualifier = scoring.media, scoring.parts.form is not None
    standard = None if scoring.form and scoring.form.players else statements.standard_combination(media)
    text = standard or statement(media, in_qualifier, scoring.listed)
    if scoring.accompaniment:
        comma = "," if in_qualifier and len(media) == 1 and statements.details(media[0]) else ""
        text += f"{comma} with {statement(scoring.accompaniment)}"
    return capitalized(text)


def _duet(media: Sequence[HeadingMedium]) -> str:
    if len(media) == 2 or media[0].family == "unspecified":
        return pair_heading(media)
    return f"{music_for(media[0].term)} ({capitalized(statement(media))})"


def _without_form(scoring: Scoring, lexicon: Lexicon) -> str:
    media = scoring.media
    instruments = sum(medium.count for medium in media)
    if scoring.accompaniment:
        return _accompanied(scoring)
    if instruments == 1:
        return music_for(media[0].term) + "".join(f" ({detail})" for detail in statements.details(media[0]))
    players = statements.player_range(media)[1]
    if instruments == 2 and (len(media) == 1 or players == 2):
        return _duet(media)
    if standard := statements.standard_combination(media):
        return music_for(standard)
    family = ensemble_family(media, lexicon)
    if players not in forms.NUMBERS:
        return music_for(f"{family or 'instrumental'} ensemble")
    name = f"{family or ''} {forms.NUMBERS[players]}".strip()
    return f"{capitalized(name)} ({capitalized(statement(media))})"
