"""Exact solutions and error norms, for the tests and the figures."""
