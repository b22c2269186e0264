"""A statutory load database (HRD) and its statistics (HLCD). Start at `database`."""
