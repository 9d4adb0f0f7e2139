"""Tells from LCSH's name for a place whether it is a country, a state, a city, or a feature such as a river."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple


class Place(NamedTuple):
    """A place, by its levels. `text` is a name that has no level. A place with no country is not a jurisdiction."""

    text: str = ""
    country: str = ""
    region: str = ""
    regionType: str = ""
    city: str = ""


# Each region is followed by the abbreviation that qualifies the places in it, if there is one.
_REGIONS = {
    ("United States", "state"): """Alabama=Ala.; Alaska; Arizona=Ariz.; Arkansas=Ark.; California=Calif.;
        Colorado=Colo.; Connecticut=Conn.; Delaware=Del.; District of Columbia=D.C.; Florida=Fla.; Georgia=Ga.; Hawaii;
        Idaho; Illinois=Ill.; Indiana=Ind.; Iowa; Kansas=Kan.; Kentucky=Ky.; Louisiana=La.; Maine=Me.; Maryland=Md.;
        Massachusetts=Mass.; Michigan=Mich.; Minnesota=Minn.; Mississippi=Miss.; Missouri=Mo.; Montana=Mont.;
        Nebraska=Neb.; Nevada=Nev.; New Hampshire=N.H.; New Jersey=N.J.; New Mexico=N.M.; New York=N.Y.;
        North Carolina=N.C.; North Dakota=N.D.; Ohio; Oklahoma=Okla.; Oregon=Or.; Pennsylvania=Pa.; Rhode Island=R.I.;
        South Carolina=S.C.; South Dakota=S.D.; Tennessee=Tenn.; Texas=Tex.; Utah; Vermont=Vt.; Virginia=Va.;
        Washington=Wash.; West Virginia=W. Va.; Wisconsin=Wis.; Wyoming=Wyo.""",
    ("Canada", "province"): """Alberta=Alta.; British Columbia=B.C.; Manitoba=Man.; New Brunswick=N.B.;
        Newfoundland and Labrador=N.L.; Newfoundland=Nfld.; Northwest Territories=N.W.T.; Nova Scotia=N.S.; Nunavut;
        Ontario=Ont.; Prince Edward Island=P.E.I.; Québec=Quebec; Saskatchewan=Sask.; Yukon""",
    ("Australia", "state"): """Australian Capital Territory=A.C.T.; New South Wales=N.S.W.; Northern Territory=N.T.;
        Queensland=Qld.; South Australia=S.A.; Tasmania=Tas.; Victoria=Vic.; Western Australia=W.A.""",
}
# LCSH has these countries, which ICU lacks or names differently.
_MORE_COUNTRIES = """England; Scotland; Wales; Northern Ireland; Great Britain; Soviet Union; Czechoslovakia;
    Yugoslavia; Czech Republic; Turkey; Burma; Korea; Korea (South); Korea (North); Germany (East); Germany (West);
    Russia (Federation); Georgia (Republic); Congo (Democratic Republic); Congo (Brazzaville); Côte d'Ivoire;
    Confederate States of America; Swaziland; Zaire"""
_FEATURE = re.compile(
    r""".*\b(River|Creek|Lakes?|Falls|Bay|Sea|Ocean|Gulf|Strait|Sound|Canal|Coast|Islands?|Peninsula|Mountains?|Mount
    |Hills|Range|Canyon|Valley|Watershed|Delta|Plains?|Desert|Forest|Swamp|Park|Region|Area|Trail|Road|Highway|Street
    |Avenue|Square|Bridge|Battlefield|Cape|Caves?|Harbor|Site|Reservation)( of)?|(Lake|Mount|Gulf of|Cape) \w+""",
    re.VERBOSE,
)
# These cities have names that look like those of features.
_CITIES = re.compile(
    r"(Fall River|Green Bay|Thunder Bay|North Bay|(Niagara|Sioux|Great|Idaho|Wichita|Cedar) Falls|Rock Island"
    r"|Grand Island|Battle Creek|Beverly Hills|(Oak|Asbury|Highland|College) Park|Mount Vernon|Lake Charles|Cape Town)"
)
_COUNTY = re.compile(r".* (County|Parish|Township|Co\.)")
_QUALIFIED = re.compile(r"(.+?) \(([^()]+)\)")


def is_feature(name: str) -> bool:
    """Returns whether a name shows that the place is a river, a region or the like, and has no government."""
    bare = found[1] if (found := _QUALIFIED.fullmatch(name)) else name
    return not _jurisdiction(name) and bool(_FEATURE.fullmatch(bare)) and not _CITIES.fullmatch(bare)


def read(names: Sequence[str]) -> list[Place]:
    """Returns the places in a run of names, in which a place follows the one that it is in."""
    places: list[Place] = []
    above: Place | None = None
    for name in names:
        if jurisdiction := _jurisdiction(name):
            if above and jurisdiction.region and above == Place(country=jurisdiction.country):
                places.remove(above)
            places.append(above := jurisdiction)
        elif is_feature(name):
            places.append(Place(name))
        elif above:
            places[places.index(above)] = _within(above, name)
            above = None
        else:
            places.append(_alone(name))
    return places


def _alone(name: str) -> Place:
    """Places a name by its qualifier. LCSH qualifies every city, so a bare name is a region, such as Europe."""
    if not (found := _QUALIFIED.fullmatch(name)):
        return Place(name)
    *nearer, outer = found[2].partition(" : ")[0].split(", ")
    if not (above := _jurisdiction(outer) or _abbreviations().get(outer)):
        return Place(name)
    if nearer and not _COUNTY.fullmatch(nearer[-1]):
        return Place(name)  # It is a part of a city, such as Harlem (New York, N.Y.).
    return _within(above, found[1])


def _within(above: Place, name: str) -> Place:
    """Puts a place under a state or country.

    Under a state it is a city unless it is called a county. Under a country its name does not show whether it is a city
    or a province, so it gets no level.
    """
    is_city = above.region and not _COUNTY.fullmatch(name)
    return above._replace(city=name) if is_city else above._replace(text=name)


def _jurisdiction(name: str) -> Place | None:
    """Returns the country, state or province that has this name."""
    if region := _regions().get(re.sub(r" \((State|Province)\)$", "", name)):
        return region
    if name == "Washington (D.C.)":
        return _regions()["District of Columbia"]._replace(city="Washington")
    return Place(country=name) if name in _countries() else None


def _listed(text: str) -> list[str]:
    return [" ".join(item.split()) for item in text.split(";")]


@cache
def _regions() -> dict[str, Place]:
    return {value.region: value for value in _abbreviations().values()}


@cache
def _abbreviations() -> dict[str, Place]:
    return {
        abbreviation or name: Place(country=country, region=name, regionType=kind)
        for (country, kind), text in _REGIONS.items()
        for name, _, abbreviation in (item.partition("=") for item in _listed(text))
    }


@cache
def _countries() -> frozenset[str]:
    import icu

    english = icu.Locale("en")
    names = (icu.Locale("", code).getDisplayCountry(english) for code in icu.Locale.getISOCountries())
    spelt_out = (name.replace("&", "and").replace("St. ", "Saint ") for name in names)
    return frozenset([*spelt_out, *_listed(_MORE_COUNTRIES)]) - {"Antarctica"}
