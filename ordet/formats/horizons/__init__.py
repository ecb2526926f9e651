"""Tables from JPL Horizons, as its own text or as astroquery saves them."""
