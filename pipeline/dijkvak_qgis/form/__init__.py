"""The form of a project: every key of the project file, in the user's words."""
