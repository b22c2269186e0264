"""The calculator models of overtopping and grass covers."""
