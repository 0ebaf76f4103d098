"""Problems, plans and the checker: plain data that imports nothing else of the package."""
