"""Numbers, problems, certificates and results: what every other layer speaks in."""
