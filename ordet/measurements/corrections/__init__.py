"""A correction is one step between the geometry and what an instrument reads."""
