"""LCSH music headings, by instruction sheet H 250: reading them, building them and drafting their records."""
