"""Builds, parses and checks access points for musical works, and resolves conflicts (RDA 6.28.1.9 to 6.28.1.11)."""
