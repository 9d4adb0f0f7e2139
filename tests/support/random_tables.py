"""Writes a random thesaurus in each layout, with shuffled columns and headings that mean nothing."""

import csv
import io
from dataclasses import dataclass

SYLLABLES = ["ba", "ke", "lor", "mi", "nu", "pra", "sé", "ti", "vo", "zun"]


@dataclass(eq=False)
class Term:
    label: str
    id: str
    code: str
    parent: "Term | None"

    @property
    def path(self):
        return [*(self.parent.path if self.parent else []), self]


def word(random):
    return "".join(random.choices(SYLLABLES, k=random.randint(3, 4)))


def thesaurus(random):
    """Returns terms with different labels, each followed by its descendants."""
    terms, labels = [], set()
    ids = random.choice([map(str, range(1, 9999)), (f"c{n}" for n in random.sample(range(99999), 2000))])
    deepest, widest = random.randint(2, 4), random.choice([3, 4, 12])

    def grow(parent, depth):
        for number in range(1, random.randint(2, widest if depth == 2 else 3) + 1):
            while (label := " ".join(word(random) for _ in range(random.randint(1, 2))).capitalize()) in labels:
                pass
            labels.add(label)
            terms.append(term := Term(label, next(ids), f"{parent.code}.{number}" if parent else str(number), parent))
            if depth < deepest and (number == 1 or random.random() < 0.5):
                grow(term, depth + 1)

    grow(None, 1)
    return terms


def links(terms):
    return {(term.label, term.parent.label) for term in terms if term.parent}


def table(random, columns, keep_order=False, shuffle_rows=False):
    """Returns CSV of the columns, perhaps with one more that says nothing of the hierarchy."""
    size = len(columns[0])
    extra = random.choice(
        [
            None,
            [f"2024-01-{random.randint(10, 28)}" for _ in range(size)],
            [random.choice(["yes", "no"]) for _ in range(size)],
            [str(random.randint(0, 40)) for _ in range(size)],
            [" ".join(word(random) for _ in range(20)) + "." if random.random() < 0.7 else "" for _ in range(size)],
        ]
    )
    columns = columns + [extra] * bool(extra)
    if not keep_order:
        random.shuffle(columns)
    rows = list(zip(*columns, strict=True))
    if shuffle_rows:
        random.shuffle(rows)
    text = io.StringIO()
    header = [f"{word(random)}{letter}" for letter, _ in zip("qwxjfghy", columns, strict=False)]
    csv.writer(text, delimiter=random.choice(",;\t")).writerows([header, *rows])
    return text.getvalue()


def parents(key):
    def write(random, terms):
        own = [[term.label for term in terms], [getattr(term, key) for term in terms]][: 1 + (key != "label")]
        top = random.choice(["", "0" if key == "id" else ""])
        return table(random, [*own, [getattr(t.parent, key, top) for t in terms]], shuffle_rows=True)

    return write


def levels(style):
    def write(random, terms):
        if style == "leaves":
            terms = [term for term in terms if not any(other.parent is term for other in terms)]
        columns = [
            [t.path[n].label if n < len(t.path) and (style != "stairs" or t.path[n] is t) else "" for t in terms]
            for n in range(max(len(term.path) for term in terms))
        ]
        return table(random, columns + [[term.id for term in terms]] * (random.random() < 0.5))

    return write


def depth(random, terms):
    start = random.randint(-1, 0)
    return table(random, [[term.label for term in terms], [str(len(term.path) + start) for term in terms]])


def codes(random, terms):
    return table(random, [[term.label for term in terms], [term.code for term in terms]], shuffle_rows=True)


def paths(random, terms):
    separator = random.choice([" > ", "/", " :: ", "|"])
    cells = [separator.join(step.label for step in term.path) for term in terms]
    return table(random, [cells, [term.id for term in terms]], shuffle_rows=True)


def relations(random, terms):
    up, down = random.choice([("BT", "NT"), ("broader", "narrower"), ("TG", "TE")])
    rows = [random.choice([(lower, up, upper), (upper, down, lower)]) for lower, upper in sorted(links(terms))]
    # Nothing but their order says which of two columns of terms is the subject.
    return table(random, list(map(list, zip(*rows, strict=True))), keep_order=True)


def outline(random, terms):
    indent, bullet = random.choice([("\t", ""), ("  ", ""), ("....", ""), ("  ", "- "), ("> ", ""), ("", None)])
    return "".join(
        f"{indent * (len(term.path) - 1)}{f'{term.code} ' if bullet is None else bullet}{term.label}\n"
        for term in terms
    )


WRITERS = {
    **{f"parents by {key}": parents(key) for key in ("id", "code", "label")},
    **{f"levels as {style}": levels(style) for style in ("paths", "stairs", "leaves")},
    **{write.__name__: write for write in (depth, codes, paths, relations, outline)},
}
