"""When people work: rows and grids of shifts, in the staff table or beside it, and the times that they are off."""
