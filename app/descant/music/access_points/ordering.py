"""The order of the performers in a statement of medium."""

from descant.music.access_points.rules import Rule, Trace
from descant.music.access_points.terms import INDIVIDUAL, VOCAL, Kind, Performer


def in_order(performers: list[Performer], trace: Trace) -> list[Performer]:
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
    else:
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
    """Keyboards lead two or more other instruments, and follow a single one, as they do in a score."""
    keyboards = [performer for performer in instruments if performer.kind is Kind.KEYBOARD]
    others = [performer for performer in instruments if performer.kind is not Kind.KEYBOARD]
    return keyboards + others if sum(performer.parts for performer in others) > 1 else others + keyboards
