"""The dispatcher's questions: offers, moves by hand, and what if."""
