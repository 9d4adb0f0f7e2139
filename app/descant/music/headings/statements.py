"""Writes a statement of medium, in LCSH's order (H 1917.5)."""

from collections.abc import Sequence
from dataclasses import replace

from descant.music.headings import terms
from descant.music.headings.results import HeadingMedium
from descant.thesaurus import plurals
from descant.thesaurus.labels import fold


def merged(media: Sequence[HeadingMedium]) -> list[HeadingMedium]:
    """Merges each medium that is named more than once into one, with a count."""
    counts: dict[HeadingMedium, int] = {}
    for medium in media:
        one = replace(medium, count=1)
        counts[one] = counts.get(one, 0) + medium.count
    return [replace(medium, count=count) for medium, count in counts.items()]


def is_pair(media: Sequence[HeadingMedium]) -> bool:
    return len(media) == 2 and player_range(media)[1] == 2


def ordered(media: Sequence[HeadingMedium], listed: bool = False) -> list[HeadingMedium]:
    """Sorts the media into LCSH's order, which is different for a pair and for a list."""
    as_pair = is_pair(media) and not listed and not _keeps_list_order(media)
    order = terms.PAIR_ORDER if as_pair else terms.LIST_ORDER

    def place(medium: HeadingMedium) -> tuple[int, int, str]:
        return order[medium.family or "other"], _pitch_rank(medium), fold(medium.term)

    return sorted(media, key=place)


def _keeps_list_order(pair: Sequence[HeadingMedium]) -> bool:
    families = {medium.family for medium in pair}
    accompanied = any(medium.term in terms.ACCOMPANISTS for medium in pair)
    return families in terms.PAIRS_AS_LISTED or (families in terms.PAIRS_WITH_ACCOMPANIST and not accompanied)


def _has_unusual_partner(pair: Sequence[HeadingMedium]) -> bool:
    """Returns whether a pair has a keyboard or plucked instrument that is not a usual accompanist.

    LCSH orders such pairs both ways (Guitar and bandoneon, but Accordion and guitar). A pair with a wind instrument or
    continuo does not count.
    """
    unusual = any(m.family in ("keyboard", "plucked") and m.term not in terms.ACCOMPANISTS for m in pair)
    return unusual and all(medium.family not in ("wind", "continuo") for medium in pair)


def order_is_certain(media: Sequence[HeadingMedium]) -> bool:
    """Returns whether the order is known well enough to call another order wrong.

    It is not for a term of unknown family or range, nor where LCSH's own headings go both ways.
    """
    families = {medium.family for medium in media}
    unranked = any(m.family == "bowed" and m.term not in terms.BOWED_HIGH_TO_LOW for m in media)
    unsettled = is_pair(media) and (
        families & {"electronic", "unspecified"} or families in terms.UNSETTLED_PAIRS or _has_unusual_partner(media)
    )
    guessed = any(medium.uri is None and medium.term not in terms.LCSH_TERMS for medium in media)
    return not (unranked or unsettled or guessed or families & {None, "other", "voice"})


def _pitch_rank(medium: HeadingMedium) -> int:
    if medium.family != "bowed":
        return 0
    ranked = terms.BOWED_HIGH_TO_LOW
    return ranked.index(medium.term) if medium.term in ranked else len(ranked)


def details(medium: HeadingMedium) -> list[str]:
    """Returns the medium's numbers of hands, parts and performers as phrases, such as "4 hands"."""
    numbers = {"hand": medium.hands, "part": medium.parts, "performer": medium.players}
    return [f"{number} {noun}{'s' if number > 1 else ''}" for noun, number in numbers.items() if number]


def counted(medium: HeadingMedium) -> str:
    if medium.count == 1:
        return medium.term
    return f"{terms.PLURALS.get(medium.term) or plurals.plural(medium.term)} ({medium.count})"


def statement(media: Sequence[HeadingMedium], commas: bool = True, listed: bool = False) -> str:
    """Returns the media as text, with "and" between a pair and commas in a list.

    If `commas` is set, a lone medium has its details after a comma (piano, 4 hands). Otherwise they go in parentheses.
    """
    if len(media) == 1 and commas:
        return ", ".join([counted(media[0]), *details(media[0])])
    named = [counted(medium) + "".join(f" ({detail})" for detail in details(medium)) for medium in media]
    return (" and " if is_pair(media) and not listed else ", ").join(named)


def standard_combination(media: Sequence[HeadingMedium]) -> str | None:
    counts = {medium.term: medium.count for medium in media}
    if any(map(details, media)):
        return None
    return next((name for name, members in terms.STANDARD_COMBINATIONS.items() if members == counts), None)


def player_range(media: Sequence[HeadingMedium]) -> tuple[int, int]:
    """Returns the fewest and the most performers that the media could stand for."""
    instruments = sum(medium.count for medium in media)
    players = sum(medium.players or (-(-medium.hands // 2) if medium.hands else medium.count) for medium in media)
    return min(instruments, players), max(instruments, players)
