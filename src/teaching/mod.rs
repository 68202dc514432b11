//! Exercises as data, and their scoring.
