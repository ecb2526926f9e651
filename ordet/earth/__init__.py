"""Time scales, frames, site vectors and the forces on a satellite of the Earth."""
