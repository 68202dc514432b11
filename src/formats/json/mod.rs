//! Cases and plans as JSON.

mod read;
mod syntax;
mod write;

use serde::Deserialize;
use serde_json::Value as Json;

pub use read::case_from_value;
pub use syntax::parse;
pub use write::{case_to_value, layout};

use super::text::spelled;
use super::value::{Slot, Value};
use crate::case::{Build, Case, Faults, Place, Plan, Table};

impl Case {
    /// Reads and checks a case.
    pub fn from_json(text: &str) -> Result<Self, Faults> {
        let case = case_from_value(&parse(text)?)?;
        case.check().map(|()| case)
    }

    /// The case as a JSON file, without loss.
    pub fn to_json(&self) -> String {
        layout(&case_to_value(self))
    }
}

impl Plan {
    /// Reads any JSON object with `builds`, such as a result.
    pub fn from_json(text: &str) -> Result<Self, Faults> {
        // The rest of a result may be far larger than a case, so it is skipped and not held.
        #[derive(Deserialize)]
        struct File {
            builds: Option<Json>,
        }
        let text = text.trim_start_matches('\u{feff}').trim_start();
        let file = text.starts_with('{').then(|| serde_json::from_str::<File>(text));
        let builds = file.transpose().map_err(|error| syntax::explain(&error))?.and_then(|file| file.builds);
        plan_from_value(&builds.unwrap_or_default())
    }
}

/// Reads a list of builds.
pub(super) fn plan_from_value(builds: &Json) -> Result<Plan, Faults> {
    let rows = builds.as_array().ok_or_else(|| Faults::plain("a plan is a JSON object with a list \"builds\""))?;
    let build = |(row, json): (usize, &Json)| {
        let line = json["line"].as_str().map(String::from).or_else(|| json["line"].as_f64().map(spelled));
        let line = line.ok_or_else(|| Place::cell(Table::Builds, row, "", "line").fault("must be a line's id"))?;
        let count = |key| {
            let mut count = 0_u32;
            let read = count.set(json[key].as_f64().map_or(Value::Empty, Value::Number));
            read.map(|()| count).map_err(|complaint| Place::cell(Table::Builds, row, &line, key).fault(complaint))
        };
        Ok(Build::new(&line, count("year")?, count("circuits")?))
    };
    rows.iter().enumerate().map(build).collect::<Result<Vec<_>, Faults>>().map(Plan::from)
}
