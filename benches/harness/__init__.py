"""The parts of compare.py: pairs, timed processes, results and their presentation."""
