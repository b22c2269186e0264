"""A folder for one script alone, as Python puts a script's folder on its search path."""
