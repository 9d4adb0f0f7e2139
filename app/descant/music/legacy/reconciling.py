"""Decides which media of a record are certain, by comparing what its fields say.

One work is often described three times: by a subject heading, by a title and in field 048. Several works on one
recording are described side by side in the same kinds of field. So statements that agree are one medium, and the rest
are separate media unless they look like two accounts of the same work.
"""

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import combinations, product

from descant.music.legacy.statements import Performer, Statement


@dataclass
class Work:
    """The statements about one medium. The first is the one to trust, and the others agree with it."""

    statements: list[Statement]
    conflicts: list[Statement] = field(default_factory=list)

    @property
    def best(self) -> Statement:
        return self.statements[0]

    @property
    def is_certain(self) -> bool:
        return self.best.is_certain and not self.conflicts

    @property
    def most_exact(self) -> list[Performer]:
        """Returns the best statement's performers, with any narrower term or alternative that another one has."""
        performers = self.best.performers
        for other in (each for each in self.statements[1:] if each.is_certain):
            performers = [exact for each in performers for exact in _narrowed(each, performers, other.performers)]
        return performers


def _narrowed(performer: Performer, beside: list[Performer], others: list[Performer]) -> list[Performer]:
    """Returns those of the others who are this performer, told more exactly: a soprano and an alto for two singers."""
    taken = {each.term for each in beside if each != performer}
    same = [each for each in others if each.term not in taken and each.concept and each.concept.is_a(performer.term)]
    is_plain = not (performer.is_ensemble or performer.note or performer.alternatives)
    counts = [each.count for each in same]
    if is_plain and all(counts) and sum(filter(None, counts)) == performer.count:
        return [replace(each, is_soloist=performer.is_soloist) for each in same]
    return [performer]


def reconcile(statements: list[Statement], is_one_work: bool) -> list[Work]:
    """Groups a record's statements by medium. They must come with the most trusted kind of field first."""
    works: list[Work] = []
    if is_one_work:
        statements = [each for each in statements if not _is_spelt_out(each, statements)]
    for statement in sorted(statements, key=_by_trust):
        if is_one_work and not statement.performers and not statement.is_partial and works:
            continue  # It is a form, such as Motets, of the work whose medium another field gives.
        agreeing = [work for work in works if _agrees(statement, work.best)]
        if agreeing:
            unconfirmed = (work for work in agreeing if _kind(statement) not in _kinds(work))
            next(unconfirmed, agreeing[0]).statements.append(statement)
        else:
            works.append(Work([statement]))
    for one, other in combinations(works, 2):
        if _are_rivals(one, other, is_one_work):
            one.conflicts.append(other.best)
            other.conflicts.append(one.best)
    for work in works:
        if _kind(work.best) == "codes" and not work.conflicts:
            work.conflicts += _against_codes(work, works)[:1]
        elif _kinds(work) == {"title"} and not work.conflicts:
            work.conflicts += _against_title(work, works)[:1]
    return works


def _by_trust(statement: Statement) -> tuple[bool, ...]:
    """Sorts the certain statements first, and among equals those that name their medium outright."""
    return not statement.is_certain, not statement.performers, statement.is_partial, statement.is_implied


def _is_spelt_out(statement: Statement, statements: list[Statement]) -> bool:
    """Returns whether another heading has an implied medium and more, as Choruses with orchestra has for Symphonies."""
    if not statement.is_implied or len(statement.performers) != 1:
        return False
    headings = (each for each in statements if _kind(each) == "heading" and not each.is_implied)
    in_company = (each for heading in headings if _has_several(heading) for each in heading.performers)
    return any(_is_same(statement.performers[0], each) for each in in_company)


def _has_several(statement: Statement) -> bool:
    return sum(each.count or 1 for each in statement.performers) > 1


def _against_title(work: Work, works: list[Work]) -> list[Statement]:
    """Returns the headings that may describe this work as it is performed here.

    A title keeps the original medium, so a suite for harpsichord that is played on a piano has a heading for piano.
    """
    players = _players(work.best)
    headings = (each.best for each in works if "heading" in _kinds(each))
    return [each for each in headings if players and players == _players(each)]


def _against_codes(work: Work, works: list[Work]) -> list[Statement]:
    """Returns the statements that cast doubt on a medium which rests on field 048."""
    if _kinds(work) == {"codes"}:
        # The field is repeated for each way of performing a work, so one that no heading bears out may be an option.
        return [each.best for each in works if "heading" in _kinds(each) and _share_a_performer(work.best, each.best)]
    # The list of codes is short, so a heading may name a bass trombone where the code says trombone.
    coded = {each.term for each in work.best.performers}
    return [
        statement
        for statement in work.statements[1:]
        if any(each.term not in coded and each.term.rpartition(" ")[2] in coded for each in statement.performers)
    ]


def _kind(statement: Statement) -> str:
    return "codes" if statement.tag == "048" else "heading" if statement.tag.startswith("6") else "title"


def _kinds(work: Work) -> set[str]:
    """Returns the kinds of field that name this work's performers: "heading", "title" or "codes"."""
    return {_kind(each) for each in work.statements if each.performers}


def _are_rivals(one: Work, other: Work, is_one_work: bool) -> bool:
    """Returns whether two media seem to be different accounts of one work.

    A kind of field that gives both shows that there are two works. An entry for a related work proves nothing.
    """
    if not _kinds(one) or not _kinds(other):
        return False
    if _kinds(one) & _kinds(other):
        # A heading such as Electronic music may name a performer that the work's other heading leaves out.
        return is_one_work and one.best.is_partial != other.best.is_partial
    if any(work.best.tag.startswith("7") and not work.best.is_certain for work in (one, other)):
        return False
    return is_one_work or _share_a_performer(one.best, other.best)


def _share_a_performer(one: Statement, other: Statement) -> bool:
    return any(_is_same(a, b) for a in one.performers for b in other.performers)


def _agrees(statement: Statement, best: Statement) -> bool:
    """Returns whether a statement says nothing that the best one does not, and leaves nothing out unless it says so."""
    if not statement.performers:
        return bool(best.performers) and _kind(statement) == "title"
    if _kind(statement) == _kind(best) and not statement.is_partial:
        return _counts(statement) == _counts(best)
    if not all(any(fits(each, other) for other in best.performers) for each in statement.performers):
        return False
    if statement.is_partial:
        # A concerto is no part of a trio, and Concerti grossi are not the solo concertos that stand beside them.
        has_soloists = {any(each.is_soloist for each in one.performers) for one in (statement, best)}
        is_concerto = any(each.is_soloist or each.term == "orchestra" for each in statement.performers)
        return len(has_soloists) == 1 or not is_concerto or best.text.startswith(statement.text.partition("--")[0])
    covered = all(any(fits(each, other) for each in statement.performers) for other in best.performers)
    totals = {_players(statement), _players(best)}
    return covered and (None in totals or len(totals) == 1)


def _counts(statement: Statement) -> Counter[tuple[str, str]]:
    counts = Counter[tuple[str, str]]()
    for each in statement.performers:
        counts[each.term, each.note] += each.count or 0
    return counts


def _players(statement: Statement) -> int | None:
    """Returns the number of players, or None if it is unknown or if the rules count it in different ways."""
    counted = [each for each in statement.performers if each.is_counted]
    if any(each.is_ensemble or each.count is None or each.note or each.term == "percussion" for each in counted):
        return None
    return sum(each.count or 0 for each in counted)


def fits(one: Performer, other: Performer) -> bool:
    """Returns whether two terms can stand for the same performer, or one is a group that has the other in it."""
    pairs = product((one, *one.alternatives), (other, *other.alternatives))
    return any(_is_same(a, b) or _is_among(a, b) or _is_among(b, a) for a, b in pairs)


def _is_same(one: Performer, other: Performer) -> bool:
    if one.term == other.term or any(a.concept and a.concept.is_a(b.term) for a, b in ((one, other), (other, one))):
        return True
    # Fields differ in how closely they name a size, as with alto flute and flute, or chamber orchestra and orchestra.
    return one.term.endswith(f" {other.term}") or other.term.endswith(f" {one.term}")


def _is_among(member: Performer, group: Performer) -> bool:
    if not member.concept or not member.is_counted:
        return False
    if group.term == "percussion":
        return member.concept.is_a("percussion instrument") and not member.concept.is_a("piano")
    if group.term == "bowed string instrument":
        return member.term in ("string orchestra", "bowed string ensemble")
    if not group.term.endswith(" ensemble") or member.is_soloist or member.is_ensemble:
        return False
    family = group.term.removesuffix(" ensemble")
    return member.concept.is_a("instrument" if family == "instrumental" else f"{family} instrument", family)
