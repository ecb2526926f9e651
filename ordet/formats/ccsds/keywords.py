"""Groups of keywords that several kinds of CCSDS message share."""

STATE_KEYS = ("X", "Y", "Z", "X_DOT", "Y_DOT", "Z_DOT")
HEADER = "COMMENT CLASSIFICATION CREATION_DATE ORIGINATOR MESSAGE_ID"
SPACECRAFT = "MASS SOLAR_RAD_AREA SOLAR_RAD_COEFF DRAG_AREA DRAG_COEFF"
COVARIANCE_KEYS = [
    f"C{row}_{column}" for k, row in enumerate(STATE_KEYS) for column in STATE_KEYS[: k + 1]
]
COVARIANCE = " ".join(["COVARIANCE_START", "COV_REF_FRAME", *COVARIANCE_KEYS])
