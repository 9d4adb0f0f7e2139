import pytest

from descant import InputError, LimitError
from descant.api.access_points import access_point, access_points
from descant.music.access_points.rules import Rule

SONATAS = {"title": "Sonatas", "medium": "cello"}
IMAGES = {"title": "Images"}


def texts(base, *differences, existing=()):
    result = access_points([base | difference for difference in differences], existing=existing)
    assert result.unresolved == []
    return [one.text for one in result.accessPoints]


def test_works_that_differ_already_take_nothing_more():
    assert texts(SONATAS, {"opus": 1, "year": 1800}, {"opus": 2, "year": 1801}) == [
        "Sonatas, cello, op. 1",
        "Sonatas, cello, op. 2",
    ]
    assert texts(SONATAS | {"year": 1800}, {"composer": "Danzi, Franz"}, {"composer": "Heise, Peter"}) == [
        "Danzi, Franz. Sonatas, cello",
        "Heise, Peter. Sonatas, cello",
    ]


def test_each_work_takes_the_first_element_that_serves():
    assert texts(
        SONATAS,
        {"year": 1801, "published": 1810, "place": "Bonn"},
        {"year": 1802, "published": 1811},
        {"year": 1802, "place": "Paris", "publisher": "Imbault"},
        {"published": 1801, "publisher": "Schott"},
    ) == [f"Sonatas, cello ({addition})" for addition in (1801, 1811, "Paris", "Schott")]


def test_what_cannot_be_resolved_is_said():
    result = access_points([SONATAS | {"year": 1849}, SONATAS | {"year": 1850}, SONATAS | {"year": 1849}])
    assert result.unresolved == [0, 2]
    assert "What tells them apart?" in result.accessPoints[0].questions[0]
    assert Rule.INSUFFICIENT in result.accessPoints[1].rules


@pytest.mark.parametrize("base", [SONATAS, IMAGES])
def test_a_work_left_bare_among_others_is_asked_about(base):
    dated, bare = access_points([base | {"year": 1849}, base]).accessPoints
    assert dated.text == f"{bare.text} (1849)"
    assert "What identifies it" in bare.questions[-1]


@pytest.mark.parametrize("in_use", ["Sonatas, violoncello (1999)", "Gorton, David, ‡d 1978- ‡t Sonatas, ‡m cello"])
def test_access_points_in_use(in_use):
    work = access_point(SONATAS | {"composer": "Gorton, David, 1978-", "year": 2005}, existing=[in_use])
    assert work.text == "Gorton, David, 1978- Sonatas, cello (2005)"
    assert any("another work?" in question for question in work.questions) == ("1999" not in in_use)


def test_an_addition_that_is_in_use_is_passed_over():
    work = {"year": 2005, "place": "Leeds"}
    assert texts(SONATAS, work, existing=["Sonatas, cello (2005)"]) == ["Sonatas, cello (Leeds)"]


def test_a_title_in_use_is_judged_as_the_new_one_is():
    work = {"title": "Dumky", "distinctive": False, "medium": "piano", "year": 1890}
    assert texts(work, {}, existing=["Dumky, piano"]) == ["Dumky, piano (1890)"]


@pytest.mark.parametrize(
    ("works", "expected"),
    [
        (
            [
                {"medium": "piano", "characteristic": "Suite", "opus": 1},
                {"medium": "orchestra", "characteristic": "Ballet"},
            ],
            [", piano", ", orchestra"],
        ),
        ([{"medium": "piano", "characteristic": "Suite"}, {"characteristic": "Opera"}], [" (Suite)", " (Opera)"]),
        (
            [
                {"medium": "piano", "serial": 1, "key": "C major"},
                {"medium": "piano", "serial": 2},
                {"medium": "harp", "serial": 3},
            ],
            [", piano, no. 1", ", piano, no. 2", ", harp"],
        ),
        (
            [{"opus": 1, "key": "C major"}, {"opus": 1, "key": "D major"}, {"opus": 2, "key": "C major"}],
            [", op. 1, C major", ", op. 1, D major", ", op. 2"],
        ),
        ([{"medium": "piano", "year": 1894}, {"medium": "piano", "year": 1905}], [" (1894)", " (1905)"]),
    ],
)
def test_distinctive_titles(works, expected):
    assert texts(IMAGES, *works) == [f"Images{additions}" for additions in expected]


def test_a_distinctive_title_takes_the_type_of_addition_in_use():
    work = {"medium": "piano", "characteristic": "Suite"}
    assert texts(IMAGES, work, existing=["Images (Ballet)"]) == ["Images (Suite)"]
    assert texts(IMAGES, work, existing=["Images, orchestra"]) == ["Images, piano"]


def test_a_fault_is_placed_in_its_list():
    with pytest.raises(InputError, match=r"works\.1: key"):
        access_points([SONATAS, SONATAS | {"key": "X"}])
    with pytest.raises(InputError, match=r"existing\.1: .* blank"):
        access_points([SONATAS], existing=["Masses", " "])
    with pytest.raises(InputError, match="existing: give a list"):
        access_point(SONATAS, existing="Masses")
    with pytest.raises(LimitError, match="at most 1,000"):
        access_points([SONATAS] * 1001)
