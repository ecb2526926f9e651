"""These modules fit a TLE or an OMM to an orbit, and name its object."""
