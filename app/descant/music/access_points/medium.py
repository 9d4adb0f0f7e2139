"""Writes the medium of performance of an access point (RDA 6.28.1.9.1), applying the rule's order and exceptions."""

from dataclasses import replace

from descant.errors import InputError
from descant.music.access_points import facts
from descant.music.access_points.model import Part, Work
from descant.music.access_points.rules import Rule, Trace
from descant.music.access_points.terms import INDIVIDUAL, VOCAL, Kind, Performer, identify, unpack
from descant.music.access_points.titles import Title
from descant.music.media import Media
from descant.thesaurus.labels import fold

UNACCOMPANIED = "unaccompanied"

_OMISSIONS = {
    "various-media": Rule.VARIOUS_MEDIA,
    "not-indicated": Rule.NOT_INDICATED,
    "not-succinct": Rule.NOT_SUCCINCT,
    "obvious": Rule.IMPLIED,
}
# The longest of the standard's examples has nine terms.
_SURELY_SUCCINCT = 9


def state_medium(work: Work, title: Title, media: Media, trace: Trace) -> str | None:
    """Returns the work's medium as an access point gives it, or None if the medium is omitted or unknown."""
    if work.omit:
        trace.rules.append(_OMISSIONS[work.omit])
        if work.omit == "not-succinct" and not (work.opus or work.thematic or work.serial):
            trace.questions.append("What identifies the work in place of its medium? Give an opus or thematic number.")
        return None
    parts = [part for part in work.medium if fold(part.term) not in (UNACCOMPANIED, "a cappella")]
    unaccompanied = work.unaccompanied or len(parts) < len(work.medium)
    performers = _without_soloists_of_a_chorus(_performers(parts, media, trace), trace)
    if unaccompanied:
        return _unaccompanied(performers, title, trace)
    if not performers:
        _explain_absence(title, trace)
        return None
    if _is_implied(performers, title.implies, work.popular):
        trace.change(Rule.IMPLIED, f'"{work.title}" implies the medium, which is left out.')
        return None
    if title.implies == "song" and _has_one_singer(performers):
        return _accompaniment([performer for performer in performers if performer.kind not in VOCAL], trace)
    performers = _naming_the_ensemble(performers, trace)
    if len(performers) > _SURELY_SUCCINCT and (work.opus or work.thematic):
        trace.questions.append("Does the number identify the work better than so long a medium? If so, omit it.")
    return _listed(performers, trace)


def _performers(parts: list[Part], media: Media, trace: Trace) -> list[Performer]:
    """Identifies each part, leaving out doubling and alternative instruments and expanding standard combinations."""
    performers = []
    for part in map(unpack, parts):
        if part.role in ("doubling", "alternative"):
            trace.change(Rule.DOUBLING, f'The {part.role} instrument "{part.term}" is left out.')
        elif members := facts.STANDARD_COMBINATIONS.get(fold(part.term)):
            trace.change(Rule.TERM, f'The instruments of the "{part.term}" are named one by one.', aacr2=True)
            performers += [identify(replace(part, term=member), media, trace) for member in members]
        else:
            performers.append(identify(part, media, trace))
    voices = [performer.name for performer in performers if performer.kind in VOCAL]
    if voices == ["bass"] and any(fold(part.term) == "bass" for part in parts):
        trace.questions.append('Is "bass" a voice? It was taken as one. The instrument is "double bass".')
    return performers


def _without_soloists_of_a_chorus(performers: list[Performer], trace: Trace) -> list[Performer]:
    soloists = [performer for performer in performers if performer.kind is Kind.SOLO_VOICE]
    if not soloists or all(performer.kind is not Kind.CHORUS for performer in performers):
        return performers
    trace.change(Rule.CHORUS, f"With a chorus, solo voices are left out: {', '.join(map(str, soloists))}.")
    return [performer for performer in performers if performer not in soloists]


def _explain_absence(title: Title, trace: Trace) -> None:
    if title.implies:
        trace.rules.append(Rule.IMPLIED)
    else:
        trace.questions.append(
            "What is the medium? It may be omitted only if it is obvious, if the works are for various media, "
            "if the composer did not indicate it, or if it cannot be given succinctly."
        )


def _has_one_singer(performers: list[Performer]) -> bool:
    """Returns whether there is at most one solo voice. A song's voice is implied, so it need not be listed."""
    voices = [performer for performer in performers if performer.kind in VOCAL]
    return sum(voice.parts for voice in voices) <= 1 and all(voice.kind is Kind.SOLO_VOICE for voice in voices)


def _is_implied(performers: list[Performer], implied: str | None, popular: bool) -> bool:
    others = [performer for performer in performers if performer.kind not in VOCAL]
    if implied == "voices":
        # The number of voices is not implied, and is how a composer's masses are told apart.
        is_counted = any(performer.name == "voice" and performer.count != 1 for performer in performers)
        return len(others) < len(performers) and not is_counted
    if implied != "song":
        return list(map(str, performers)) == [implied]
    if popular:
        return all(performer.kind is not Kind.CHORUS for performer in performers)
    one_keyboard = [(other.kind, other.count, other.hands) for other in others] == [(Kind.KEYBOARD, 1, None)]
    return one_keyboard and _has_one_singer(performers)


def _unaccompanied(performers: list[Performer], title: Title, trace: Trace) -> str | None:
    instruments = ", ".join(performer.name for performer in performers if performer.kind not in VOCAL)
    if instruments and (title.implies == "song" or any(performer.kind in VOCAL for performer in performers)):
        raise InputError(f"unaccompanied: the medium has an accompaniment ({instruments})")
    if instruments:
        trace.change(Rule.UNACCOMPANIED, 'Only a vocal work is called "unaccompanied".')
        return _listed(performers, trace)
    if title.implies == "voices":
        trace.change(Rule.IMPLIED, "The title implies voices, accompanied or not, so the medium is left out.")
        return None
    trace.rules.append(Rule.UNACCOMPANIED)
    if not performers and title.implies != "song":
        trace.questions.append("Which voices is it for?")
    if not performers or (title.implies == "song" and _has_one_singer(performers)):
        return UNACCOMPANIED
    return f"{_listed(performers, trace)}, {UNACCOMPANIED}"


def _accompaniment(instruments: list[Performer], trace: Trace) -> str | None:
    if not instruments:
        trace.change(Rule.IMPLIED, "The title implies a solo voice, which is left out.")
        trace.questions.append("What accompanies the voice? If nothing does, say that it is unaccompanied.")
        return None
    trace.rules.append(Rule.ACCOMPANIMENT)
    return f"{_listed(instruments, trace)} accompaniment"


def _naming_the_ensemble(performers: list[Performer], trace: Trace) -> list[Performer]:
    """Replaces accompanying instruments that play one to a part by the name of their ensemble (exception f)."""
    players = [one for one in performers if one.role == "accompaniment" and one.kind in INDIVIDUAL]
    rest = [performer for performer in performers if performer not in players]
    if (
        sum(player.parts for player in players) < 2
        or all(player.kind is Kind.KEYBOARD for player in players)
        or all(performer.kind is Kind.CONTINUO for performer in rest)
        or any(performer.kind is Kind.ENSEMBLE and performer.role != "solo" for performer in rest)
    ):
        return performers
    # A piano is percussion to LCMPT and an organ is wind, but neither belongs to such an ensemble.
    families = (
        name
        for family, name in facts.ENSEMBLES.items()
        if all(player.is_a(family) and player.kind is not Kind.KEYBOARD for player in players)
    )
    name = next(families, facts.MIXED_ENSEMBLE)
    trace.change(Rule.ENSEMBLE, f'"{name}" stands for the accompanying {", ".join(map(str, players))}.')
    return [*rest, Performer(name, Kind.ENSEMBLE)]


def _listed(performers: list[Performer], trace: Trace) -> str:
    """Returns the performers as text, in order, with each repeated one named once with its number of parts."""
    trace.rules.append(Rule.MEDIUM)
    merged: dict[tuple[str, int | None], Performer] = {}
    for performer in performers:
        if same := merged.get(key := (fold(performer.name), performer.hands)):
            trace.change(Rule.PARTS, f'"{same.name}" is named once for all of its parts.')
            performer = replace(same, count=same.count + performer.count if same.count and performer.count else None)
        merged[key] = performer
    return ", ".join(map(str, _in_order([_counted(performer, trace) for performer in merged.values()], trace)))


def _counted(performer: Performer, trace: Trace) -> Performer:
    if performer.count == 1:
        return performer
    if fold(performer.name) in facts.UNCOUNTED:
        rule = Rule.PERCUSSION if performer.name == "percussion" or performer.is_a("drum") else Rule.PARTS
        trace.change(rule, f'"{performer.name}" takes no number of players.')
        return replace(performer, count=1)
    if performer.count:
        trace.rules.append(Rule.PARTS)
    elif performer.concept and (performer.kind is Kind.KEYBOARD or not performer.is_a("percussion instrument")):
        trace.questions.append(f'How many parts are there for the "{performer}"? The number follows in parentheses.')
    return performer


def _in_order(performers: list[Performer], trace: Trace) -> list[Performer]:
    """Sorts the performers: voices, then instruments with the soloists first, then ensembles, then continuo."""

    def of_kind(*kinds: Kind) -> list[Performer]:
        return [performer for performer in performers if performer.kind in kinds]

    instruments, ensembles = of_kind(*INDIVIDUAL), of_kind(Kind.ENSEMBLE)
    soloists = [performer for performer in instruments if performer.role == "solo"]
    others = [performer for performer in instruments if performer.role != "solo"]
    accompanying = sum(performer.parts for performer in others)
    if soloists and (ensembles or accompanying > 1):
        instruments = _placing_keyboards(soloists) + _placing_keyboards(others)
        trace.rules.append(Rule.SOLOISTS)
        if not ensembles and not all(performer.role for performer in others):
            trace.questions.append(
                "Are the other instruments an accompanying ensemble, one to a part? If so, give them the role "
                "accompaniment, and the ensemble is named in their place."
            )
    elif not (ensembles and accompanying == 2 and performers[:2] == instruments):
        # Two soloists that were given before their orchestra keep their order, since a score may have either first.
        instruments = _placing_keyboards(instruments)
    if instruments and ensembles:
        trace.rules.append(Rule.SOLOISTS)
    ensembles.sort(key=lambda ensemble: ensemble.role != "solo")
    ordered = [*of_kind(*VOCAL), *instruments, *ensembles, *of_kind(Kind.CONTINUO)]
    if len(ordered) > 1:
        trace.rules.append(Rule.ORDER)
    if ordered != performers:
        trace.change(Rule.ORDER, f"The order is {', '.join(map(str, ordered))}.")
    return ordered


def _placing_keyboards(instruments: list[Performer]) -> list[Performer]:
    """Puts keyboards before two or more other instruments, but after a single wind or bowed one, as a score does.

    Scores differ on where any other single instrument goes, such as percussion or a harp, so the order given is kept.
    """
    keyboards = [performer for performer in instruments if performer.kind is Kind.KEYBOARD]
    others = [performer for performer in instruments if performer.kind is not Kind.KEYBOARD]
    if sum(performer.parts for performer in others) > 1:
        return keyboards + others
    is_above = all(other.is_a("wind instrument") or other.is_a("bowed string instrument") for other in others)
    return others + keyboards if is_above else instruments
