"""From sections to categories, and to the grade of a trajectory."""
