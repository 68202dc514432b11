//! The `gridwright` command.
