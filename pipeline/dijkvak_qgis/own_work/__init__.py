"""What the engineer decides by stretch, kept in files beside the project that every run reads."""
