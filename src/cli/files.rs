//! Finds and reads what the arguments name.

use std::path::Path;

use crate::case::{Case, Faults, Plan};

pub fn read_case(argument: &str) -> Result<Case, Faults> {
    match Case::built_in(argument) {
        Some(case) => Ok(case),
        None => Case::from_json(&std::fs::read_to_string(argument).map_err(|error| Faults::plain(error.to_string()))?),
    }
}

pub fn read_plan(path: &Path, check: impl Fn(&Plan) -> Result<(), Faults>) -> Result<Plan, Faults> {
    let plan = Plan::from_json(&std::fs::read_to_string(path).map_err(|error| Faults::plain(error.to_string()))?)?;
    check(&plan).map(|()| plan)
}
