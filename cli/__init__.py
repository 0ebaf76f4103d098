"""The `hsats-par` command: a thin layer on the library, one file a command."""
