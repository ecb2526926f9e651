"""This package models measurements: their kinds, observers, noise and computed values."""
