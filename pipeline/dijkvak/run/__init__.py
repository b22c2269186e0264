"""Joins the stages: project file, inputs, stretches, results."""
