//! The panels and tabs that show a result.
