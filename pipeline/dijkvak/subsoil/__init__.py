"""The local subsoil: from CPTs and borings to soil columns, their figures, and where to sound."""
