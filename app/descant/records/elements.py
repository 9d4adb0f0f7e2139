"""The elements of the profile in-harmony, which is what MARC and MODS are mapped to."""

from descant.rdf.namespaces import Namespace
from descant.records.profiles import default_profile
from descant.records.profiles.model import Element

__all__ = ["ELEMENTS", "RELATORS", "Element"]

RELATORS = Namespace("http://id.loc.gov/vocabulary/relators/")
ELEMENTS = default_profile().elements
