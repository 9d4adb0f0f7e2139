"""Turns an editor's operations into triples added and removed. Whether they are allowed is for the shapes."""
