"""Where the GPS satellite G16 (catalogue number 27663) was on 17 September 2020, to centimetres.

The figures are from the rapid orbit of the Center for Orbit Determination in Europe (CODE).
"""

import datetime as dt

import numpy as np

from ordet.earth.frames import gcrf_to_itrf
from ordet.formats.spelling.times import parse_time
from tests.construction import POSITION

# Earth-fixed, in km, by GPS time.
_PLACES = {
    (4, 15): (5006.996139, -16894.439409, 19505.597482),
    (4, 30): (6399.952627, -15000.015865, 20642.206895),
    (4, 45): (7956.511835, -13098.025564, 21413.309820),
    (15, 30): (-2021.970000, 21835.909526, 14434.738156),
    (15, 45): (-2897.460643, 20231.808543, 16488.675838),
    (16, 0): (-3954.267467, 18481.095653, 18249.062667),
}
_GPS_MINUS_UTC = dt.timedelta(seconds=18)


def precise_rows():
    rows = []
    for clock, fixed_km in _PLACES.items():
        time = (dt.datetime(2020, 9, 17, *clock) - _GPS_MINUS_UTC).isoformat()
        r_km = np.array(fixed_km) @ gcrf_to_itrf(parse_time(time), np.array(0.0))
        position = dict(zip(POSITION, r_km.tolist(), strict=True))
        rows.append({"time": time, **position, "sigma_range_km": 0.003})
    return rows
