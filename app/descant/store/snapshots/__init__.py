"""Snapshots: the state of every dataset after some write, laid out for reading and never changed."""
