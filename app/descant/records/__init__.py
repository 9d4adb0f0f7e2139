"""Catalogue records: their profiles, file formats, rules, storage and search."""
