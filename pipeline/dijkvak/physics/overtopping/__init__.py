"""Wave run-up and overtopping by TAW 2002, as the official kernel DikesOvertopping applies it.

The coefficients belong to the fitted formulas and stand beside them. The model factors, which
the rules prescribe, are arguments.
"""
