"""Access points for musical works (RDA 6.28.1.9 to 6.28.1.11): built, told apart, parsed and checked."""
