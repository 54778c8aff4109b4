"""The `ffsd` command."""
