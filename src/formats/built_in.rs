//! The cases that ship with the product.
//!
//! Links refer to these by name, so a released case's data never changes.

use serde::Deserialize;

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

/// What a built-in case says of itself.
#[derive(Clone, Debug, Deserialize)]
pub struct About {
    /// Its title.
    pub name: String,
    /// What it shows.
    pub description: String,
    /// Credit for its data.
    pub source: String,
}

/// Every built-in case's name and words, which is far quicker than reading the cases.
pub fn catalogue() -> Vec<(&'static str, About)> {
    CASES.iter().filter_map(|(name, text)| Some((*name, serde_json::from_str(text).ok()?))).collect()
}

impl Case {
    /// The built-in case of this name, such as `garver`.
    pub fn built_in(name: &str) -> Option<Self> {
        let (_, text) = CASES.iter().find(|(known, _)| *known == name)?;
        Self::from_json(text).ok()
    }
}
