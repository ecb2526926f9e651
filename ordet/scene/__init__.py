"""The 3D scene of a comparison, independent of what paints it."""
