//! What the one-year problems have proven. A bound over a scope holds in every scope inside it,
//! so a stage is solved again only when a branch forbids all of its best networks.

use super::scope::Scope;
use crate::case::Scenario;

/// The facts of one stage.
#[derive(Clone, Default)]
pub struct Facts {
    /// No network in the scope costs the stage less than the bound.
    bounds: Vec<(Scope, f64)>,
    /// Scopes whose master could not close its gap.
    stuck: Vec<Scope>,
    /// The scenarios that the stage's last master ended with.
    pub active: Vec<Scenario>,
}

impl Facts {
    pub fn learn(&mut self, scope: Scope, bound: f64) {
        self.bounds.retain(|(known, known_bound)| *known_bound > bound || !scope.covers(known));
        self.bounds.push((scope, bound));
    }

    /// No network in `scope` costs the stage less.
    pub fn bound(&self, scope: &Scope) -> f64 {
        self.bounds.iter().fold(
            f64::NEG_INFINITY,
            |best, (known, bound)| if *bound > best && known.covers(scope) { *bound } else { best },
        )
    }

    pub fn give_up_on(&mut self, scope: Scope) {
        self.stuck.push(scope);
    }

    pub fn has_given_up_on(&self, scope: &Scope) -> bool {
        self.stuck.contains(scope)
    }
}
