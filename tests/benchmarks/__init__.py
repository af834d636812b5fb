"""Speed, memory and accuracy. Run with `python3 run.py bench`; docs/benchmarks.md gives the method."""
