"""Reads files into triples, and writes triples and concepts out as files and queries."""
