"""A few cities and observatories, good to about a kilometre: for teaching, not for measuring."""

from ordet.model.site import Site

PLACES = (
    Site(33.749, -84.388, 320, "Atlanta"),
    Site(39.904, 116.407, 44, "Beijing"),
    Site(12.972, 77.595, 920, "Bengaluru"),
    Site(52.52, 13.405, 34, "Berlin"),
    Site(-34.604, -58.382, 25, "Buenos Aires"),
    Site(30.0444, 31.2357, 23, "Cairo"),
    Site(-33.925, 18.424, 25, "Cape Town"),
    Site(38.834, -104.821, 1839, "Colorado Springs"),
    Site(51.4778, -0.0015, 46, "Greenwich"),
    Site(31.958, -111.597, 2096, "Kitt Peak"),
    Site(28.757, -17.885, 2396, "La Palma"),
    Site(34.052, -118.244, 90, "Los Angeles"),
    Site(19.823, -155.47, 4205, "Mauna Kea"),
    Site(-1.286, 36.817, 1680, "Nairobi"),
    Site(40.713, -74.006, 10, "New York"),
    Site(-24.627, -70.404, 2635, "Paranal"),
    Site(48.857, 2.352, 35, "Paris"),
    Site(-31.273, 149.064, 1165, "Siding Spring"),
    Site(-32.379, 20.811, 1798, "Sutherland"),
    Site(35.69, 139.692, 40, "Tokyo"),
    Site(52.23, 21.012, 100, "Warsaw"),
)
