"""Music cataloguing: LCSH music headings and RDA access points.

Nothing here opens a store or a file. The caller passes in the thesauri that are needed.
"""
