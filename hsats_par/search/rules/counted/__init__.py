"""The rules that count something along a route. None needs a kernel of its own."""

from hsats_par.search.rules.counted import driving, loads, work

RULES = (loads.carried, work.number_of_jobs, work.working_time, driving.distance, driving.travel_time)
