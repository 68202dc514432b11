//! Times the default algorithm beside its baseline.

fn main() {}
