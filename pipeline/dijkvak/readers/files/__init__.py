"""Opens a user's file as text, TOML or SQLite, within stated limits."""
