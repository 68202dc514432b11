//! A leaf of one stage's branch-and-bound tree. Leaves outlive the job that made them, so a search
//! can be shared out, paused, and taken up again for a narrower scope.

use serde::{Deserialize, Serialize};

use super::scope::{Circuit, Scope};

/// The networks of a scope that agree with some decisions.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Piece {
    /// Circuits, each with whether it is in service.
    pub decisions: Vec<(Circuit, bool)>,
    /// None of these networks costs the stage less.
    #[serde(with = "super::unbounded")]
    pub bound: f64,
}

impl Piece {
    /// The whole of a scope, about which nothing is known.
    pub fn whole() -> Self {
        Self { decisions: Vec::new(), bound: f64::NEG_INFINITY }
    }

    /// The part that agrees with one more decision, and is known to cost at least `bound`.
    pub fn deciding(&self, circuit: Circuit, in_service: bool, bound: f64) -> Self {
        let decisions = self.decisions.iter().copied().chain([(circuit, in_service)]).collect();
        Self { decisions, bound: self.bound.max(bound) }
    }

    /// The part of `scope` that lies in this piece.
    pub fn within(&self, scope: &Scope) -> Scope {
        let mut scope = scope.clone();
        self.decisions.iter().for_each(|&(circuit, in_service)| scope.decide(circuit, in_service));
        scope
    }
}
