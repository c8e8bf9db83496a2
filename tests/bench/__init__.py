"""Benchmarks. Each module that bench.mk runs prints its figures beside their targets."""
