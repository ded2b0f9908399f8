"""Benchmarks. Each module is a command: ``python -m benchmarks.peers --help``."""
