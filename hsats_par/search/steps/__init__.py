"""Days that are timed step by step, from their beginning: with rush hours, a buffer, or rests under `break_after`.

What a leg takes then depends on the day so far, so a route's end has no summary, and is walked. This is compiled only
for a problem that needs it. `evaluate/stepwise_day.py` says which timings are tried.
"""
