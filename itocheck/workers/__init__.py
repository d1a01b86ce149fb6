"""Worker processes that can be killed, so that no solver can hang or crash a command."""
