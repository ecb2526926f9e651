"""CCSDS tracking data messages (503.0-B-2), in KVN or XML."""

from ordet.formats.ccsds.keywords import HEADER
from ordet.formats.ccsds.messages import is_message, items_of
from ordet.formats.ccsds.tdm_segment import MEASUREMENTS, Segment, time_and_value
from ordet.formats.ccsds.weather import WEATHER, Weather
from ordet.formats.collect import Collector
from ordet.formats.keywords import Keywords
from ordet.formats.source import Source
from ordet.measurements.observations import Observations
from ordet.model.errors import BadInputError

KEYWORDS = Keywords(
    honoured="""
        EPOCH TIME_SYSTEM TIMETAG_REF PARTICIPANT_n MODE PATH TRANSMIT_DELAY_n RECEIVE_DELAY_n
        ANGLE_TYPE REFERENCE_FRAME ANGLE_1 ANGLE_2 RANGE RANGE_UNITS RANGE_MODULUS
        DOPPLER_INSTANTANEOUS DOPPLER_INTEGRATED INTEGRATION_INTERVAL INTEGRATION_REF
        DATA_QUALITY CORRECTIONS_APPLIED CORRECTION_ANGLE_1 CORRECTION_ANGLE_2 CORRECTION_RANGE
        CORRECTION_DOPPLER CORRECTION_RECEIVE CORRECTION_TRANSMIT
        CORRECTION_ABERRATION_YEARLY CORRECTION_ABERRATION_DIURNAL PRESSURE TEMPERATURE
    """,
    # The keywords from PATH_n on describe only data that are left out.
    no_bearing=f"""
        CCSDS_TDM_VERS {HEADER} TRACK_ID DATA_TYPES START_TIME STOP_TIME EPHEMERIS_NAME_n
        INTERPOLATION INTERPOLATION_DEGREE MAG RCS CORRECTION_MAG CORRECTION_RCS
        CARRIER_POWER PC_N0 PR_N0
        PATH_n RANGE_MODE TRANSMIT_BAND RECEIVE_BAND TURNAROUND_NUMERATOR TURNAROUND_DENOMINATOR
        FREQ_OFFSET DOPPLER_COUNT_BIAS DOPPLER_COUNT_SCALE DOPPLER_COUNT_ROLLOVER
    """,
    left_out={
        """
        RECEIVE_FREQ RECEIVE_FREQ_n TRANSMIT_FREQ_n TRANSMIT_FREQ_RATE_n RECEIVE_PHASE_CT_n
        TRANSMIT_PHASE_CT_n DOPPLER_COUNT DOR VLBI_DELAY
        """: "Measurements that OrDet cannot use are left out",
        "CLOCK_BIAS CLOCK_DRIFT": "The times are not corrected for the stated clock",
        "TROPO_DRY TROPO_WET STEC RHUMIDITY": (
            "The measurements are not corrected for the stated atmosphere"
        ),
    },
)


def recognises(source: Source) -> bool:
    return is_message(source, "TDM")


def read(source: Source) -> Observations:
    found = Collector("tracking data message")
    segment = Segment(source.settings, found)
    weather = Weather()
    met = set[str]()
    in_data = False
    two_way = False
    for line, key, value in items_of(source):
        if key and value:
            met.add(key)
        if key == "META_START":
            segment.finish()
            two_way = two_way or segment.two_way
            segment = Segment(source.settings, found)
            in_data = False
        elif key in ("DATA_START", "DATA_STOP"):
            in_data = key == "DATA_START"
        elif key in MEASUREMENTS or key in WEATHER:
            try:
                if key in WEATHER:
                    weather.add(key, *time_and_value(value), segment.meta)
                else:
                    segment.add(key, value, line)
            except BadInputError as error:
                found.unread(line, error.message)
        elif not in_data:
            segment.meta[key] = value
        elif not key:
            found.unread(line, "It has no keyword.")
    segment.finish()
    weather.apply(found)
    if in_data:
        found.say("unread-lines", "The message ends before DATA_STOP, so it may be cut short.")
    KEYWORDS.account_for(met, found)
    return found.finish(two_way_range=two_way or segment.two_way)
