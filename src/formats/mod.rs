//! Bytes in and out.

pub mod built_in;
pub mod json;
