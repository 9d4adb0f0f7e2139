"""Music cataloguing: LCSH music headings and RDA access points. Pure: it is given the thesauri that it needs."""
