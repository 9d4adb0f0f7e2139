"""Sheet-music records, following the IN Harmony cataloging guidelines: their formats, rules, storage and search."""
