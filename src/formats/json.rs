//! Cases and plans as JSON.

use crate::case::{Case, Faults, Plan};

impl Case {
    /// Reads and checks a case.
    pub fn from_json(text: &str) -> Result<Self, Faults> {
        let case: Self = serde_json::from_str(text).map_err(|error| Faults::plain(error.to_string()))?;
        case.check()?;
        Ok(case)
    }
}

impl Plan {
    /// Reads any JSON object with `builds`, such as a result.
    pub fn from_json(text: &str) -> Result<Self, Faults> {
        serde_json::from_str(text).map_err(|error| Faults::plain(error.to_string()))
    }
}
