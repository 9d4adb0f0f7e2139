"""What one field of a record says about the medium of one work."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from descant.music.media import Medium

# No real heading or title is longer than this, and parsing time grows faster than length.
LONGEST_TEXT = 1_000
# LCMPT puts these under ensembles too, but they are counted neither as ensembles nor as players.
UNCOUNTED = ("continuo", "electronics", "live electronics", "pre-recorded audio", "processed sound")
_NEVER_COUNTED = (*UNCOUNTED, "percussion")


@dataclass(frozen=True)
class Performer:
    """A voice, instrument or ensemble.

    `count` is the number of players or of ensembles, and is None if the field does not give it. `concept` is None if
    the thesaurus lacks the term. `note` has what a count cannot say, such as "piano, 4 hands". `alternatives` may
    perform instead, as the viola does in "clarinet or viola".
    """

    term: str
    concept: Medium | None
    count: int | None = 1
    is_ensemble: bool = False
    is_soloist: bool = False
    note: str = ""
    alternatives: tuple["Performer", ...] = ()

    @property
    def is_vocal(self) -> bool:
        return bool(self.concept and self.concept.is_a("voice", "vocal ensemble"))

    @property
    def is_counted(self) -> bool:
        return self.term not in UNCOUNTED


@dataclass
class Statement:
    """The performers that one field names.

    Every performer is good enough to search by. The statement is the whole medium only if it has no `doubts`, which
    are sentences for a cataloguer. `is_partial` means that the work has, or may have, further performers.
    `is_implied` means that the field gives only the usual medium of a form, as Symphonies does.
    """

    tag: str
    text: str
    performers: list[Performer] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    is_partial: bool = False
    is_implied: bool = False

    @property
    def source(self) -> str:
        return f"{self.tag} {self.text}"

    @property
    def is_certain(self) -> bool:
        return bool(self.performers) and not self.doubts

    @property
    def is_for_one(self) -> bool:
        return [(each.count, each.is_ensemble) for each in self.performers] == [(1, False)]

    def leaves_out(self, reason: str) -> None:
        """Records that the field names only some of the performers."""
        self.is_partial = True
        self.doubts.append(reason)

    def doubt_missing_counts(self) -> None:
        """Records a doubt if the field does not say how many play an instrument, unless it never would."""
        uncounted = [each.term for each in self.performers if each.count is None and each.term not in _NEVER_COUNTED]
        if uncounted and not self.doubts:
            self.doubts.append(f"It does not say how many performers there are for: {', '.join(uncounted)}.")

    def fit_to(self, players: int) -> None:
        """Compares the counts with the number of players that a form such as Trios has, and fills in a missing one."""
        uncounted = [each for each in self.performers if each.count is None]
        left = players - sum(each.count or 0 for each in self.performers)
        if len(uncounted) == 1 and left > 0:
            self.performers = [replace(each, count=each.count or left) for each in self.performers]
        elif left and not uncounted:
            self.doubts.append(f"The form is for {players} performers, and the field names {players - left}.")


def as_soloists(performers: Iterable[Performer]) -> list[Performer]:
    """Marks the individuals as soloists. An ensemble is never one."""
    return [replace(each, is_soloist=not each.is_ensemble) for each in performers]
