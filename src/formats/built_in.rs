//! The cases that ship with the product.
//!
//! Links refer to these by name, so a released case's data never changes.

use crate::case::Case;

macro_rules! cases {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../cases/", $name, ".json")))),*]
    };
}

const CASES: &[(&str, &str)] = cases![
    "garver",
    "garver-tight-budget",
    "garver-slow-growth",
    "garver-classic",
    "garver-classic-fixed",
    "ieee24-classic",
    "brazil46",
    "rts24",
    "rts24-open",
    "ieee118",
    "ieee118-stressed",
];

/// The names of the built-in cases, in the order in which they are offered.
pub fn names() -> impl Iterator<Item = &'static str> {
    CASES.iter().map(|(name, _)| *name)
}

impl Case {
    /// The built-in case of this name, such as `garver`.
    pub fn built_in(name: &str) -> Option<Self> {
        let (_, text) = CASES.iter().find(|(known, _)| *known == name)?;
        Self::from_json(text).ok()
    }
}
