"""An invented sample of each format. The manual shows those in `SAMPLES`."""

import json

from tests.support import TLE

SAMPLES = {
    "iod": "90001 24 001A   9001 G 20240301200000500 17 25 0520400-003000 37 S\n",
    "uk": "2400101900124030120000050  010  12052040  -00300   05 5\n",
    "rde": "9001 2403 0.111 0304\n01\n2400101 200000.50 052024-003000 3.1 3.1 0 S\n999\n",
    "mpc": "     K24A00A  C2024 03 01.83333905 20 24.00 -00 30 00.0                      000\n",
    "ades": (
        "# version=2017\n"
        "artSat|stn|obsTime|ra|dec|rmsRA|rmsDec\n"
        "2024-001A|000|2024-03-01T20:00:00.5Z|80.1|-0.5|2|2\n"
    ),
    "tdm": """CCSDS_TDM_VERS = 2.0
META_START
TIME_SYSTEM = TAI
PARTICIPANT_1 = SCOPE
PARTICIPANT_2 = SAT
PATH = 2,1
ANGLE_TYPE = RADEC
REFERENCE_FRAME = EME2000
META_STOP
DATA_START
ANGLE_1 = 2024-061T20:00:37.5 80.1
ANGLE_2 = 2024-061T20:00:37.5 -0.5
DATA_STOP
""",
    "tdm-xml": """<tdm><body><segment>
<metadata><TIME_SYSTEM>UTC</TIME_SYSTEM><PATH>2,1</PATH>
<ANGLE_TYPE>RADEC</ANGLE_TYPE><REFERENCE_FRAME>ICRF</REFERENCE_FRAME></metadata>
<data><observation><EPOCH>2024-03-01T20:00:00.5</EPOCH><ANGLE_1>80.1</ANGLE_1></observation>
<observation><EPOCH>2024-03-01T20:00:00.5</EPOCH><ANGLE_2>-0.5</ANGLE_2></observation></data>
</segment></body></tdm>
""",
    "stk": """Facility-Roof-To-Satellite-Sat:  Access
      Time (UTCG)         Right Ascen (deg)    Declination (deg)
-----------------------   -----------------    -----------------
1 Mar 2024 20:00:00.500           80.100000            -0.500000
""",
    "opm": """CCSDS_OPM_VERS = 2.0
CENTER_NAME = EARTH
REF_FRAME = ITRF2000
TIME_SYSTEM = UTC
EPOCH = 2024-03-01T20:00:00.5
X = 42164.17 [km]
Y = 0
Z = 0
X_DOT = 0
Y_DOT = 0
Z_DOT = 0
""",
    "oem": """CCSDS_OEM_VERS = 2.0
META_START
CENTER_NAME = MARS
REF_FRAME = EME2000
TIME_SYSTEM = UTC
META_STOP
2024-03-01T20:00:00.5 3000 2000 1500 -1.9 1.6 2.3
""",
    "tle": "\n".join([*TLE, ""]),
    "omm": """CCSDS_OMM_VERS = 2.0
OBJECT_NAME = HERON
OBJECT_ID = 2024-001A
EPOCH = 2024-02-29T12:00:00
MEAN_MOTION = 14.2
ECCENTRICITY = .01
INCLINATION = 63.4
RA_OF_ASC_NODE = 120
ARG_OF_PERICENTER = 45
MEAN_ANOMALY = 10
NORAD_CAT_ID = 799500001
BSTAR = .1E-3
""",
    "gpredict": f"[Satellite]\nNAME=HERON\nTLE1={TLE[0]}\nTLE2={TLE[1]}\n",
}

_OF_HORIZONS = "Target body name: 90001 (2024 AA)   {source: JPL#1}\n"
SAMPLES |= {
    "horizons": f"""{_OF_HORIZONS}Center body name: Earth (399)
Center geodetic : 11.0000000,48.0000000,0.5000000 {{E-lon(deg),Lat(deg),Alt(km)}}
 Date__(UT)__HR:MN:SC.fff     R.A._____(ICRF)_____DEC    APmag
$$SOE
 2024-Mar-01 20:00:00.500  m  05 20 24.00 -00 30 00.0   17.412
$$EOE
""",
    "horizons-vectors": f"""{_OF_HORIZONS}Center body name: Sun (10)
Output units    : AU-D
Reference frame : Ecliptic of J2000.0
JDTDB
$$SOE
2460371.334139861 = A.D. 2024-Mar-01 20:01:09.6840 TDB
 X = 2.000000000000000E+00 Y =-5.000000000000000E-01 Z = 2.500000000000000E-01
 VX= 2.000000000000000E-03 VY= 1.000000000000000E-02 VZ= 1.000000000000000E-03
$$EOE
""",
    "astroquery": """targetname,datetime_str,datetime_jd,RA,DEC,delta,alpha
(2024 AA),2024-Mar-01 20:00:00.500,2460371.333339120,80.1,-0.5,1.58,3.9
""",
    "stk-ephemeris": """stk.v.11.0
BEGIN Ephemeris
ScenarioEpoch 1 Mar 2024 20:00:00.000
CoordinateSystem Fixed
EphemerisTimePosVel
0.5 7000000 100000 -200000 10 7000 2000
END Ephemeris
""",
    "gmat": """Sat.TAIGregorian          Sat.EarthFixed.X  Sat.EarthFixed.Y  Sat.EarthFixed.Z
01 Mar 2024 20:00:37.500  7000              100               -200
""",
    "sp3": """#dV2024  3  1 20  0 18.50000000       1 ORBIT IGS20 FIT  XYZ
%c L  cc GPS ccc
*  2024  3  1 20  0 18.50000000
PL01   7000.000000    100.000000   -200.000000 999999.999999
VL01    100.000000  70000.000000  20000.000000 999999.999999
EOF
""",
    "cpf": """H1 CPF 2 XYZ 2024 3 1 0 1 1 heron
H2 2400101 9999 90001 2024 3 1 20 0 0 2024 3 1 21 0 0 120 1 1 0 0 0 1
H9
10 0 60370 72000.500000 0 7000000.000 100000.000 -200000.000
99
""",
    "gpredict-pass": """Pass details for HERON (orbit 7)
LAT:48.00 LON:11.00
AOS: 2024/03/01 20:00:00 UTC
 Time                  Az      El  Range   Lat    Lon   Footp
 2024/03/01 20:00:00 225.90  35.05  1591  42.73    3.14  6807
""",
}


OMM_FIELDS = dict(line.split(" = ") for line in SAMPLES["omm"].splitlines()[1:])
ADES_FIELDS = dict(
    zip(*(line.split("|") for line in SAMPLES["ades"].splitlines()[1:]), strict=True)
)


def elements(fields):
    return "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())


def table(*entries, separator=","):
    lines = [entries[0], *(entry.values() for entry in entries)]
    return "".join(separator.join(line) + "\n" for line in lines)


def omm_kvn(*entries):
    messages = ({"CCSDS_OMM_VERS": "2.0", "ORIGINATOR": ""} | entry for entry in entries)
    return "".join(f"{key} = {value}\n" for one in messages for key, value in one.items())


def omm_xml(*entries):
    message = "<omm><header><ORIGINATOR/></header><body><segment>{}</segment></body></omm>\n"
    return f"<ndm>\n{''.join(message.format(elements(entry)) for entry in entries)}</ndm>"


def omm_json(*entries):
    return json.dumps(entries)


def ades_xml(*entries):
    context = "<obsContext><observatory><mpcCode>000</mpcCode></observatory></obsContext>"
    data = "".join(f"<optical>{elements(entry)}</optical>\n" for entry in entries)
    return f"<ades><obsBlock>{context}<obsData>\n{data}</obsData></obsBlock></ades>"


def odm_xml(kind, meta, *states):
    data = "".join(f"<stateVector>{elements(state)}</stateVector>" for state in states)
    segment = f"<metadata>{elements(meta)}</metadata><data>{data}</data>"
    return f"<{kind}><body><segment>{segment}</segment></body></{kind}>"


OMM_WRITERS = {"kvn": omm_kvn, "xml": omm_xml, "json": omm_json, "csv": table}
