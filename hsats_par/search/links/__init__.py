"""Links between jobs, and the prices of starts. They are compiled only for a problem that has any.

Every job starts as early as its route and its links allow. A link that holds a job up raises that node's `earliest`,
and the node remembers the cause. So the rest of the search sees a plain window, and a delay goes with its cause.
"""
