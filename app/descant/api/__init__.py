"""The library that the command line and the HTTP API both call. Import its names from `descant`."""
