"""Analyses a heading, or builds one from its parts."""

from collections.abc import Sequence
from dataclasses import replace

from descant.music.headings import (
    building,
    faults,
    forms,
    judging,
    music_types,
    parsing,
    statements,
    subdivisions,
    terms,
)
from descant.music.headings.building import Scoring
from descant.music.headings.lcsh import Lcsh
from descant.music.headings.lexicon import Lexicon
from descant.music.headings.parts import Kind, Parts, Performer, Subdivision
from descant.music.headings.results import Heading, HeadingMedium, Remarks
from descant.music.media import Media
from descant.thesaurus.labels import fold
from descant.thesaurus.thesaurus import Thesaurus


class Cataloguer:
    """Analyses and builds headings with one thesaurus of media and any loaded LCSH vocabularies."""

    def __init__(self, media: Media, thesauri: Sequence[Thesaurus] = ()) -> None:
        self.lcsh = Lcsh(thesauri)
        self.lexicon = Lexicon(media, self.lcsh)

    def analyse(self, text: str, kind: Kind | None = None) -> Heading:
        """Parses a heading and returns the verdict on it, with the correct form if the rules give one."""
        return self._with_instruments(self._analyse(text, kind))

    def _analyse(self, text: str, kind: Kind | None) -> Heading:
        remarks = Remarks()
        main, added = self._preferred(*subdivisions.split(text), remarks)
        if self._is_singular_ensemble(main):
            remarks.cite("H 250 2.c")
            remarks.note("Music for an ensemble is established in the plural. The singular serves as a medium.")
            main += "s"
        try:
            parts = self.parse(main, added, kind)
        except parsing.MalformedError as error:
            if not self.lcsh.preferred(main):
                return Heading(text, "invalid", str(error), rules=["H 250 2.a"])
            parts = Parts(main, subdivisions=added)
        if parts is None or (parts.instrument and any(part.text == "Songs and music" for part in added)):
            is_music = main and any(music_types.makes_music_of_a_topic(part.text) for part in added)
            return judging.judge_topic(text, main, added, self.lcsh, remarks) if is_music else _not_music(text, main)
        scoring = self.score(parts, remarks)
        if " and " not in main and parts.form and any(medium.term == "percussion" for medium in scoring.media):
            scoring = replace(scoring, listed=True)
        # LCSH has headings that are older than its rules, so in an established one only added subdivisions are checked.
        whole, record = (self.lcsh.preferred(label) for label in (subdivisions.joined(main, added), main))
        if whole or record:
            fault = None if whole else faults.in_subdivisions(scoring)
            if not fault:
                main = record.prefLabel if record else main
                return replace(judging.judge(main, scoring, kind, self.lcsh, remarks), text=text)
        else:
            fault = faults.first_fault(scoring, self.lexicon, remarks)
            fault = fault or faults.in_wording(main, scoring, self.lexicon, remarks)
        if fault:
            return self._invalid(text, scoring, fault, remarks)
        scoring = replace(scoring, listed=scoring.in_order().listed)
        return replace(self._judged(scoring, kind, remarks), text=text)

    def build(self, parts: Parts, kind: Kind | None = None) -> Heading:
        """Builds a heading from its parts. Where the rules call for two headings, the second is in `also`."""
        remarks, also = Remarks(), list[str]()
        scoring = self.score(parts, remarks).in_order()
        while fault := faults.first_fault(scoring, self.lexicon, remarks):
            if not fault.instead:
                return self._invalid(self._written(scoring), scoring, fault, remarks)
            remarks.cite(fault.rule)
            remarks.note(fault.reason)
            scoring, *others = (other.in_order() for other in fault.instead)
            also += map(self._written, others)
        if len(scoring.media) > 1:
            remarks.cite("H 1917.5")
        return self._with_instruments(replace(self._judged(scoring.in_order(), kind, remarks), also=also))

    def parse(self, main: str, added: Sequence[Subdivision] = (), kind: Kind | None = None) -> Parts | None:
        """Returns the parts of a heading, or None if nothing shows that it is a music heading.

        Where its words do not show that, a subdivision, the given kind or its place in LCSH may.
        """
        parts = parsing.parse(main, self.lexicon)
        if parts and parts.instrument and added and added[0].kind == "unknown" and "(" not in main:
            parts = None  # In Bones--Cancer, the bones are not the instrument.
        if parts is None and main:
            record = self.lcsh.preferred(main)
            if any(part.kind == "instruction" and subdivisions.style_of(part) for part in added):
                parts = Parts(instrument=main, media=[Performer(main)])
            elif (
                (kind and kind != "dance")
                or (record and self.lcsh.is_under_music(record))
                or (added and music_types.is_musical_format(added[0].text))
            ):
                parts = Parts(terms.capitalized(main))
        return parts and replace(parts, subdivisions=added)

    def score(self, parts: Parts, remarks: Remarks) -> Scoring:
        """Resolves the media and the accompaniment to LCSH's terms."""
        form = forms.form_named(parts.form)
        media = [self.lexicon.resolve(performer, remarks, bool(form and form.sung)) for performer in parts.media]
        return Scoring(parts, media, [self.lexicon.resolve(performer, remarks) for performer in parts.accompaniment])

    def _with_instruments(self, heading: Heading) -> Heading:
        """Gives each standard combination as its instruments, whether it is the form or one of the media."""
        media = [member for medium in heading.media for member in self._members(medium.term) or [medium]]
        accompaniment = [
            member for medium in heading.accompaniment for member in self._members(medium.term) or [medium]
        ]
        of_form = self._members((heading.form or "").lower().removesuffix("s"))
        return replace(heading, media=media or of_form, accompaniment=accompaniment)

    def _members(self, combination: str) -> list[HeadingMedium]:
        members = terms.STANDARD_COMBINATIONS.get(combination, {})
        return [replace(self.lexicon.resolve(Performer(term), Remarks()), count=n) for term, n in members.items()]

    def _is_singular_ensemble(self, main: str) -> bool:
        if not main.endswith((" ensemble", " trio", "tet")) or " with " in main:
            return False
        term = self.lexicon.term(main)
        return " " in main and term.family == "ensemble" and (term.known or forms.form_named(f"{main}s") is not None)

    def _preferred(self, main: str, added: list[Subdivision], remarks: Remarks) -> tuple[str, list[Subdivision]]:
        """Replaces a variant by its established heading, trying the whole heading first and then the main heading."""
        for label, rest in dict.fromkeys([(subdivisions.joined(main, added), ()), (main, tuple(added))]):
            found = self.lcsh.named(label)
            if len(found) > 1:
                remarks.ask(f"Which is meant by {label!r}: {' or '.join(heading.prefLabel for heading in found)}?")
            if found and fold(found[0].prefLabel) != fold(label):
                remarks.note(f"{label!r} is a variant of {found[0].prefLabel!r} in {found[0].vocab}.")
                main, own = subdivisions.split(found[0].prefLabel)
                return main, [*own, *rest]
            if found:
                break
        return main, added

    def _judged(self, scoring: Scoring, kind: Kind | None, remarks: Remarks) -> Heading:
        main = building.main_heading(scoring, self.lexicon)
        if not scoring.parts.form and not scoring.accompaniment and statements.player_range(scoring.media)[1] > 2:
            # The number of performers may have supplied a form, as in Wind trios.
            form = forms.form_named(main.partition(" (")[0]) if " (" in main else None
            scoring = replace(scoring, parts=replace(scoring.parts, form=form.name if form else None))
        elif scoring.form and scoring.form.players and " (" not in main and scoring.media:
            # The heading may have dropped the form, as Violin and piano music drops Duets.
            scoring = replace(scoring, parts=replace(scoring.parts, form=None))
        main, added = self._preferred(main, list(scoring.parts.subdivisions), remarks)
        scoring = replace(scoring, parts=replace(scoring.parts, subdivisions=added))
        return judging.judge(main, scoring, kind, self.lcsh, remarks)

    def _invalid(self, text: str, scoring: Scoring, fault: faults.Fault, remarks: Remarks) -> Heading:
        remarks.cite(fault.rule)
        result = judging.heading_result(text, "invalid", fault.reason, scoring, remarks)
        instead = [other.in_order() for other in fault.instead]
        if instead and not faults.first_fault(instead[0], self.lexicon, Remarks()):
            result.heading, *result.also = map(self._written, instead)
        return result

    def _written(self, scoring: Scoring) -> str:
        return subdivisions.joined(building.main_heading(scoring, self.lexicon), scoring.parts.subdivisions)


def _not_music(text: str, main: str) -> Heading:
    if main.lower().endswith("(dance)"):
        reason = "It names a dance. The music for the dance has a heading with the qualifier (Music)."
        return Heading(text, "not-music", reason, rules=["H 250 1.c.(3)(a)"])
    if music_types.is_about_music(main):
        return Heading(text, "not-music", "It is for works about music or musicians, which H 250 does not cover.")
    note = "If it is a type of music that neither Descant nor the loaded LCSH knows, give its kind."
    return Heading(text, "not-music", "It names no musical form, type or medium of performance.", notes=[note])
