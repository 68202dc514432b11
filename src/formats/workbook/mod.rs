//! Sheets as an `.xlsx` file. What the sheets mean is in [`super::table`].

mod read;
#[cfg(feature = "worker")]
mod serve;
mod write;

pub use read::read;
#[cfg(feature = "worker")]
pub use serve::serve;
pub use write::write;
