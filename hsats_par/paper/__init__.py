"""The published figures and the experiments that redo them."""
