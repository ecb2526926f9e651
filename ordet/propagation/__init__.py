"""How an orbit moves: by Kepler's law, by SGP4, or integrated under the forces."""
