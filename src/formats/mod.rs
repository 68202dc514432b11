//! Bytes in and out.

pub mod built_in;
pub mod json;
pub mod limits;
pub mod link;
pub mod schema;
pub mod table;
pub mod text;
pub mod value;

/// A reader gives up after this many faults.
const MOST_FAULTS: usize = 200;
