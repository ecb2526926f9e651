"""CCSDS messages: tracking data and orbit data."""
