"""Lays out a concept with its broader terms above, its narrower terms below and its related terms beside it."""

import textwrap
from dataclasses import dataclass, field

from descant.thesaurus.results import Concept, Link

BOX_WIDTH, BOX_HEIGHT = 140, 40
_COLUMN, _ROW, _STACK, _MARGIN = 152, 96, 48, 4
_IN_A_ROW, _BESIDE = 5, 6
_CHARACTERS = 19


@dataclass
class Box:
    """A concept in the drawing, centred on `x` and `y`. A box with no `uri` stands for those that did not fit."""

    x: float
    y: float
    label: str
    uri: str | None

    @property
    def lines(self) -> list[str]:
        return textwrap.wrap(self.label, _CHARACTERS, max_lines=2, placeholder="…") or ["…"]


@dataclass
class Drawing:
    """The layout of a concept and its neighbours. Each edge is an SVG path with the type of its link."""

    centre: Box
    height: float = 0
    boxes: list[Box] = field(default_factory=list)
    edges: list[tuple[str, str]] = field(default_factory=list)

    @property
    def width(self) -> float:
        return 2 * (max(abs(box.x) for box in self.boxes) + _MARGIN) + BOX_WIDTH

    @property
    def view(self) -> str:
        return f"{-self.width / 2} 0 {self.width} {self.height}"


def draw(concept: Concept, narrower_left_out: int = 0) -> Drawing:
    related = _fitted(concept.related, _BESIDE)
    reach = max(0, (len(related) + 1) // 2 - 1) * _STACK / 2
    edge = _MARGIN + BOX_HEIGHT / 2
    centre = Box(0, edge + reach + (_ROW if concept.broader else 0), concept.prefLabel or concept.uri, None)
    drawing = Drawing(centre, centre.y + reach + (_ROW if concept.narrower else 0) + edge)
    _add_row(drawing, _fitted(concept.broader, _IN_A_ROW), -1, reach)
    _add_row(drawing, _fitted(concept.narrower, _IN_A_ROW, narrower_left_out), 1, reach)
    for side, direction in ((related[::2], 1), (related[1::2], -1)):
        _add_stack(drawing, side, direction)
    return drawing


_Shown = tuple[str, str | None, str]


def _fitted(links: list[Link], room: int, left_out: int = 0) -> list[_Shown]:
    shown: list[_Shown] = [(link.prefLabel or link.uri, link.uri, link.relation) for link in links]
    total = len(shown) + left_out
    return shown if total <= room else [*shown[: room - 1], (f"{total - room + 1:,} more", None, "more")]


def _add_row(drawing: Drawing, links: list[_Shown], direction: int, reach: float) -> None:
    centre, half = drawing.centre, direction * BOX_HEIGHT / 2
    for at, (label, uri, relation) in enumerate(links):
        box = Box(centre.x + (at - (len(links) - 1) / 2) * _COLUMN, centre.y + direction * (reach + _ROW), label, uri)
        # The edge runs straight past the related terms, and only then bends to the side.
        start, end = centre.y + half + direction * reach, box.y - half
        bend = (start + end) / 2
        curve = f"C{centre.x} {bend} {box.x} {bend} {box.x} {end}"
        drawing.edges.append((f"M{centre.x} {centre.y + half}V{start}{curve}", relation))
        drawing.boxes.append(box)


def _add_stack(drawing: Drawing, links: list[_Shown], direction: int) -> None:
    centre, half = drawing.centre, direction * BOX_WIDTH / 2
    for at, (label, uri, _) in enumerate(links):
        box = Box(centre.x + direction * 1.6 * _COLUMN, centre.y + (at - (len(links) - 1) / 2) * _STACK, label, uri)
        start, end = centre.x + half, box.x - half
        bend = (start + end) / 2
        drawing.edges.append((f"M{start} {centre.y}C{bend} {centre.y} {bend} {box.y} {end} {box.y}", "related"))
        drawing.boxes.append(box)
