"""Who does the work: workers, the scheduler and Ray. The only package that imports Ray."""
