"""Random vocabularies for the property tests."""

from hypothesis import strategies as st

NAMES = list("abcdefgh")
names = st.sampled_from(NAMES)
link_tags = st.sampled_from(["BT", "BTG", "BTP", "BTI"])

# Lower concept, tag, upper concept. Cycles and links to self are as likely as any other.
typed_links = st.lists(st.tuples(names, link_tags, names), max_size=14)


def as_words(links):
    return "; ".join([*NAMES, *map(" ".join, links)])
