"""Sheet-music records, after the IN Harmony cataloging guidelines. Pure: no I/O."""
