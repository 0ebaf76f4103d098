"""The rules of a working day in the search: loads, limits, breaks, several windows and pay.

They are compiled only for a problem that has any. The constant-time test on each job's outer window stays the
filter, and what is here runs only for the positions that pass it.
"""
