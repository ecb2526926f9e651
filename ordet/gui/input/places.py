"""A short list of cities and observatories, good to about a kilometre: for teaching, not for measuring."""

from ordet.model.observations import Site

PLACES = tuple(
    Site(*place)
    for place in (
        (33.749, -84.388, 320, "Atlanta"),
        (39.904, 116.407, 44, "Beijing"),
        (12.972, 77.595, 920, "Bengaluru"),
        (52.52, 13.405, 34, "Berlin"),
        (-34.604, -58.382, 25, "Buenos Aires"),
        (30.0444, 31.2357, 23, "Cairo"),
        (-33.925, 18.424, 25, "Cape Town"),
        (38.834, -104.821, 1839, "Colorado Springs"),
        (51.4778, -0.0015, 46, "Greenwich"),
        (31.958, -111.597, 2096, "Kitt Peak"),
        (28.757, -17.885, 2396, "La Palma"),
        (34.052, -118.244, 90, "Los Angeles"),
        (19.823, -155.47, 4205, "Mauna Kea"),
        (-1.286, 36.817, 1680, "Nairobi"),
        (40.713, -74.006, 10, "New York"),
        (-24.627, -70.404, 2635, "Paranal"),
        (48.857, 2.352, 35, "Paris"),
        (-31.273, 149.064, 1165, "Siding Spring"),
        (-32.379, 20.811, 1798, "Sutherland"),
        (35.69, 139.692, 40, "Tokyo"),
        (52.23, 21.012, 100, "Warsaw"),
    )
)
