"""Days that are timed step by step, from their beginning: with rush hours, a buffer, or rests under `break_after`.

What a leg takes then depends on the day so far, so a route's end knows only its latest arrival, pauses aside.
Where that does not tell all, the end is walked. This is compiled only
for a problem that needs it. `evaluate/stepwise_day.py` says which timings are tried.
"""
