"""The benchmarks behind script/bench."""
