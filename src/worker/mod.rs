//! The engine in web workers.
//!
//! The page sends a task to a *coordinator*, which runs the engine and gives its jobs to a *pool* of workers
//! through ports. They share no memory, so the page needs no special headers. To stop a run is to terminate them.
//!
//! The page starts every worker itself. In Firefox a worker that starts another can hang while a debugger listens.

mod allocator;
mod channel;
pub mod client;
mod coordinator;
mod download;
#[cfg(feature = "workbook")]
pub mod files;
mod messages;
mod pool;
mod port;
mod server;

pub use channel::{Channel, Crash};
pub use download::download;
pub use server::serve;
