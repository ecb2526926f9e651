"""Observers' reports (IOD, UK, RDE, MPC, ADES), and the lists of their stations."""
