import pytest

from descant import InputError
from descant.api.headings import build_heading


@pytest.mark.parametrize(
    ("parts", "heading"),
    [
        (
            {"form": "suite", "media": "continuo, cello, unspecified instrument, violin, marimba, harp, oboe, organ"},
            "Suites (Organ, oboe, harp, marimba, violin, cello, unspecified instrument, continuo)",
        ),
        (
            {"media": ["double bass", "violoncello", "viola", "viola"]},
            "String quartets (Violas (2), cello, double bass)",
        ),
        ({"media": ["tuba", "French horn", "trumpet"]}, "Brass trios (Horn, trumpet, tuba)"),
        ({"media": ["oboe", "flutes (2)"]}, "Woodwind trios (Flutes (2), oboe)"),
        ({"media": ["oboe", "horn", "flute"]}, "Wind trios (Flute, horn, oboe)"),
        ({"media": ["cello", "viola", "violins (2)"]}, "String quartets"),
        ({"media": ["cello", "piano", "violin"]}, "Piano trios"),
        ({"media": ["violins (2)", "viola", "cello"], "accompaniment": "band"}, "String quartet with band"),
        ({"media": ["trumpets (12)"]}, "Brass ensembles"),
        ({"media": ["piano", "violin"]}, "Violin and piano music"),
        ({"media": ["guitar", "cello"]}, "Cello and guitar music"),
        ({"media": ["electronics", "flute"]}, "Flute and electronic music"),
        ({"media": ["marimba", "electronics"]}, "Electronic and marimba music"),
        ({"media": ["synthesizer", "marimba"]}, "Marimba and synthesizer music"),
        ({"media": ["violin", {"term": "koto", "family": "plucked"}]}, "Koto and violin music"),
        ({"media": ["percussion", {"term": "oud", "family": "plucked"}]}, "Oud and percussion music"),
        ({"media": ["harp", "percussion"]}, "Percussion and harp music"),
        ({"media": ["Celtic harp", "violin"]}, "Violin and Celtic harp music"),
        ({"media": ["horn (Musical instrument)", "organ"]}, "Horn and organ music"),
        ({"media": {"term": "piano", "hands": 4}}, "Piano music (4 hands)"),
        ({"media": ["violin", "piano (4 hands)"]}, "Trios (Piano (4 hands), violin)"),
        ({"form": "Trios", "media": ["percussion", "piano"]}, "Trios (Piano, percussion)"),
        ({"form": "Concertos", "media": "violin", "accompaniment": "orchestra"}, "Concertos (Violin)"),
        ({"form": "Choruses", "media": {"term": "mixed chorus", "parts": 4}}, "Choruses (Mixed voices, 4 parts)"),
        (
            {"media": ["piano", "cello", {"term": "zurna", "family": "wind"}, "harp"]},
            "Quartets (Piano, zurna, harp, cello)",
        ),
        ({"instrument": "banjo", "subdivisions": ["Methods (Folk)", "Juvenile"]}, "Banjo--Methods (Folk)--Juvenile"),
    ],
)
def test_built(parts, heading):
    built = build_heading(**parts)
    assert built.heading == heading
    assert built.verdict in ("pattern", "needs-record")


@pytest.mark.parametrize(
    ("parts", "headings"),
    [
        (
            {"form": "Hulas (Music)", "media": "guitar", "style": "Slack key"},
            ["Hulas (Music)", "Guitar music (Slack key)"],
        ),
        ({"form": "Waltzes", "media": "orchestra"}, ["Waltzes", "Orchestral music"]),
        ({"form": "Sacred songs", "language": "Provençal"}, ["Sacred songs", "Songs, Provençal"]),
        ({"form": "Part songs, Sacred", "language": "Italian"}, ["Part songs, Sacred", "Part songs, Italian"]),
    ],
)
def test_what_one_heading_may_not_say_goes_in_a_second(parts, headings):
    built = build_heading(**parts)
    assert [built.heading, *built.also] == headings


def test_parts_that_cannot_go_together_give_no_heading():
    built = build_heading(form="Quintets", media=["flute", "harp", "viola"])
    assert (built.verdict, built.heading) == ("invalid", None)


@pytest.mark.parametrize(
    ("parts", "says"),
    [
        ({}, "Give a form"),
        ({"media": [{"term": "flute", "count": 0}]}, "count of 'flute'"),
        ({"media": [{"name": "flute"}]}, "has term"),
        ({"media": [{"term": "flute", "family": "tubes"}]}, "Unknown family"),
        ({"media": ["flute,"]}, "Cannot read"),
        ({"instrument": "Flute", "form": "Sonatas"}, "takes no form"),
        ({"form": "Sonatas", "media_vocab": "lcmpt"}, "no store"),
    ],
)
def test_unusable_parts(parts, says):
    with pytest.raises(InputError, match=says):
        build_heading(**parts)
