"""The `calliope-like` command."""
