//! The map and the charts as plain geometry, in pixels, so that they can be tested without a browser.

pub mod numbers;
