"""The Earth's size, shape, mass and spin (WGS 84), and the speed of light."""

MU_EARTH = 398600.4418  # km³/s², as are the Sun's and the Moon's
RADIUS_KM = 6378.137
FLATTENING = 1 / 298.257223563
SPIN_RAD_S = 7.292115146706979e-5  # the rate of the Earth rotation angle
SIDEREAL_RAD_S = 7.2921158553e-5  # the rate of mean sidereal time, which includes precession
MU_SUN = 1.32712440018e11
MU_MOON = 4902.8
AU_KM = 149597870.7
LIGHT_KM_S = 299792.458
DAY_S = 86400.0
YEAR_S = 365.25 * DAY_S
OBLIQUITY_RAD = 0.40909280422232897  # 84381.448″: the ecliptic of J2000, as JPL and the MPC have it
