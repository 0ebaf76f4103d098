"""The rules of a route in the search. They are compiled only for a problem that has any.

A route's beginning and its end each have a summary, and summaries concatenate (Vidal, Crainic, Gendreau and Prins,
2014). So a changed route is priced from its two unchanged parts and the few stops between them. There are two kinds
of summary: a tally counts something, and a span is a way to time a stretch of the day. Each rule says in its own file
what it adds to one.

The constant-time test on each job's outer window stays the filter, and all this runs only for the positions that pass
it.
"""
