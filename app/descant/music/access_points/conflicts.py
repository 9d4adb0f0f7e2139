"""Resolves conflicts between works whose access points would be the same.

Works are grouped by their base access point, which is the one that they would have with no conflict. Within a group,
the new works take further additions until they differ. Access points that are already in use count as conflicts, but
are never changed.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace

from descant import deadlines
from descant.errors import InputError
from descant.music.access_points.building import QUALIFIERS, USUAL, AccessPointDraft
from descant.music.access_points.model import Addition, Work
from descant.music.access_points.parsing import read
from descant.music.access_points.results import AccessPoints
from descant.music.access_points.subfields import joined
from descant.music.media import Media
from descant.thesaurus.labels import fold

_FIRST_FOR_DISTINCTIVE: tuple[Addition, ...] = ("medium", "characteristic")
_THEN_FOR_DISTINCTIVE: tuple[Addition, ...] = ("number", "key", *QUALIFIERS)


def resolve(works: list[Work], existing: list[str], media: Media) -> AccessPoints:
    """Returns an access point for each work, distinct from the others and from `existing` where possible.

    The existing access points are compared in RDA's form, so that "violoncello" conflicts with "cello".
    """
    drafts = [_draft(work, media, f"works.{at}: " if len(works) > 1 else "") for at, work in enumerate(works)]
    in_use = _drafts_in_use(existing, drafts, media)
    in_use_by_base = _by_base(in_use)
    for base, group in _by_base(drafts).items():
        conflicting = in_use_by_base.get(base, [])
        if len(group) + len(conflicting) > 1:
            (_tell_distinctive_apart if group[0].title.distinctive else _qualify)(group, conflicting)
            _ask_about_existing(group, conflicting)
    taken = Counter(_normalized(draft) for draft in (*drafts, *in_use))
    unresolved = [at for at, draft in enumerate(drafts) if taken[_normalized(draft)] > 1]
    for at in unresolved:
        drafts[at].trace.questions.append(
            "Another work has this access point. What tells them apart? Give a year, a place, a publisher or "
            "another element; for works of one year, a letter after it (1849a)."
        )
    return AccessPoints([draft.access_point() for draft in drafts], unresolved)


def _draft(work: Work, media: Media, where: str) -> AccessPointDraft:
    deadlines.check_time()
    try:
        return AccessPointDraft(work, media)
    except InputError as error:
        raise InputError(f"{where}{error}") from error


def _drafts_in_use(existing: list[str], new: list[AccessPointDraft], media: Media) -> list[AccessPointDraft]:
    """Parses the existing access points, filling in what is known from the new works.

    One without a name takes the composer that all the new works share. One with the title of a new work is distinctive
    if that work's title is.
    """
    composers = {draft.work.composer for draft in new}
    composer = composers.pop() if len(composers) == 1 else None
    judged = {fold(draft.work.title): draft.title.distinctive for draft in new}
    drafts = []
    for at, text in enumerate(existing):
        deadlines.check_time()
        try:
            work = read(text, media).work
            work = replace(work, composer=work.composer or composer, distinctive=judged.get(fold(work.title)))
            drafts.append(AccessPointDraft(work, media))
        except InputError as error:
            raise InputError(f"existing.{at}: {error}") from error
    return drafts


def _normalized(draft: AccessPointDraft, used: Collection[Addition] | None = None) -> str:
    """Returns the access point's text for comparison, in which case, accents and punctuation do not count."""
    deadlines.check_time()
    return fold(joined(draft.subfields(draft.used if used is None else used)))


def _base_additions(draft: AccessPointDraft) -> set[Addition]:
    """Returns the additions that the access point has when nothing conflicts with it."""
    return set() if draft.title.distinctive else set(USUAL)


def _by_base(drafts: Iterable[AccessPointDraft]) -> dict[str, list[AccessPointDraft]]:
    groups = defaultdict(list)
    for draft in drafts:
        groups[_normalized(draft, _base_additions(draft))].append(draft)
    return groups


def _qualify(group: list[AccessPointDraft], in_use: list[AccessPointDraft]) -> None:
    """Adds to each title that is not distinctive the first qualifier, in order of preference, that makes it unique."""
    pending = [draft for draft in group if draft.used <= set(USUAL)]
    for name in (*QUALIFIERS, "characteristic"):
        taken = Counter(_normalized(draft) for draft in (*group, *in_use))
        offers = {draft: _normalized(draft, {*draft.used, name}) for draft in pending if name in draft.elements}
        taken.update(offers.values())
        for draft, form in offers.items():
            if taken[form] == 1:
                draft.used.add(name)
                pending.remove(draft)
    _ask_for_addition(group, in_use, set(USUAL))


def _ask_for_addition(group: list[AccessPointDraft], in_use: list[AccessPointDraft], shared: set[Addition]) -> None:
    """Asks what identifies a new work that differs from the others only by lacking the addition that they have."""
    bare = [draft for draft in (*group, *in_use) if draft.used <= shared]
    if len(bare) == 1 and bare[0] in group:
        bare[0].trace.questions.append(
            "The works that this one would conflict with have an addition. What identifies it: a year, or what else?"
        )


def _tell_distinctive_apart(group: list[AccessPointDraft], in_use: list[AccessPointDraft]) -> None:
    """Gives works with the same distinctive title one type of addition, then more to those that are still alike.

    The shared type is the medium or the characteristic: whichever is already in use, or else tells more works apart.
    """
    everyone = [*group, *in_use]

    def variety(name: Addition) -> int:
        return len({fold(draft.elements.get(name, "")) for draft in everyone})

    settled = [name for name in _FIRST_FOR_DISTINCTIVE if any(name in draft.used for draft in everyone)]
    possible = [
        name for name in _FIRST_FOR_DISTINCTIVE if all(name in draft.elements for draft in group) and variety(name) > 1
    ]
    if first := settled[:1] or sorted(possible, key=variety, reverse=True)[:1]:
        for draft in group:
            if first[0] in draft.elements:
                draft.used.add(first[0])
            else:
                draft.trace.questions.append(f"What is its {first[0]}? That tells apart the works with this title.")
    _add_until_distinct(group, in_use, first)


def _add_until_distinct(group: list[AccessPointDraft], in_use: list[AccessPointDraft], agreed: list[Addition]) -> None:
    """Tries the number, key and qualifiers in turn, adding each to the still-alike works that it tells apart."""
    clusters = defaultdict(list)
    for draft in (*group, *in_use):
        clusters[_normalized(draft, agreed)].append(draft)
    alike, changeable = list(clusters.values()), set(group)
    for name in _THEN_FOR_DISTINCTIVE:
        still_alike = []
        for cluster in alike:
            by_value = defaultdict(list)
            for draft in cluster:
                by_value[fold(draft.elements.get(name, ""))].append(draft)
            if len(by_value) > 1:
                for draft in changeable.intersection(cluster):
                    draft.used |= {name} & draft.elements.keys()
            still_alike += [drafts for drafts in by_value.values() if len(drafts) > 1]
        alike = still_alike
    for cluster in clusters.values():
        if len(cluster) > 1:
            new = [draft for draft in cluster if draft in changeable]
            _ask_for_addition(new, [draft for draft in cluster if draft not in changeable], set(agreed))


def _ask_about_existing(group: list[AccessPointDraft], in_use: list[AccessPointDraft]) -> None:
    """Asks whether an existing access point with no extra addition is for the same work, or needs an addition too."""
    if bare := next((other.access_point().text for other in in_use if other.used <= _base_additions(other)), None):
        for draft in group:
            draft.trace.questions.append(
                f'Is "{bare}", which is in use, another work? If it is this one, use that access point. '
                "If not, it may need an addition too."
            )
