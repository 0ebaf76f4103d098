"""Benchmark files and planner tables in, problems out."""
