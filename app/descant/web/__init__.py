"""Descant over HTTP. Each route or page reads the request, calls the library and renders the result."""
