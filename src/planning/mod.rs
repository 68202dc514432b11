//! Choosing what to build.

mod jobs;
mod options;

pub use jobs::{Answer, Crew, Hand, Job};
pub use options::{Algorithm, Keep, Method, Options};
