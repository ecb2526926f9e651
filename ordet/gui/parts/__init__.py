"""Widgets, plots, dialogs and colours that all the panels use."""
