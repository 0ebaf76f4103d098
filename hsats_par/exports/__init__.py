"""Rotas and the other files that go out to people."""
