"""A batch past its limit is refused whole, before any of it is looked at."""

import pytest

import descant
from descant import LimitError, limits


def test_operations(store, loaded):
    loaded("top oboe")
    with pytest.raises(LimitError, match="at most 10,000 operations"):
        store.edit("v", [{}] * (limits.BATCH_OPERATIONS + 1))


def test_access_points_in_use():
    with pytest.raises(LimitError, match="at most 10,000"):
        descant.access_point({"title": "Sonata"}, existing=["a"] * (limits.ACCESS_POINTS_IN_USE + 1))


def test_terms_in_a_medium():
    with pytest.raises(descant.InputError, match="at most 200"):
        descant.access_point({"title": "Sonata", "medium": ["oboe"] * (limits.MEDIUM_TERMS + 1)})
