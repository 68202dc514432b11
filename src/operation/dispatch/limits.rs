//! The limits that a dispatch keeps: the network's own, or wider or narrower ones.

use crate::milp::{Clock, SolverError};
use crate::operation::network::{Limit, Topology};

/// How the network's limits are changed.
#[derive(Clone, Copy)]
pub enum Limits<'a> {
    Own,
    /// Each by so much on both sides.
    Widened(&'a dyn Fn(&Limit) -> f64),
    /// Each to one `within` it, by no more than the branches' `swings` can move it. Any row may be broken at `penalty`.
    Narrowed {
        within: &'a dyn Fn(&Limit) -> Limit,
        swings: &'a [f64],
        penalty: f64,
    },
}

impl Limits<'_> {
    /// What takes the place of `limit`. Sides that cross meet halfway.
    pub(super) fn imposed(self, limit: Limit) -> Limit {
        match self {
            Self::Own => limit,
            Self::Widened(relief) => {
                let relief = relief(&limit);
                Limit { lower: limit.lower - relief, upper: limit.upper + relief, ..limit }
            }
            Self::Narrowed { within, .. } => match within(&limit) {
                Limit { lower, upper, .. } if lower > upper => {
                    Limit { lower: lower.midpoint(upper), upper: lower.midpoint(upper), ..limit }
                }
                narrowed => narrowed,
            },
        }
    }

    /// How far `angles` break what takes the place of `limit`, if that is by more than `threshold`.
    pub(super) fn excess(self, limit: Limit, angles: &[f64], threshold: f64) -> Option<f64> {
        let may_be_broken = self.are_narrowed() || limit.excess(angles) > threshold;
        may_be_broken.then(|| self.imposed(limit).excess(angles)).filter(|&excess| excess > threshold)
    }

    /// Visits each of the network's limits in whose place `angles` break one, and some others.
    pub(super) fn visit(
        self,
        topology: &Topology,
        angles: &[f64],
        clock: &Clock,
        visit: &mut dyn FnMut(Limit),
    ) -> Result<(), SolverError> {
        match self {
            Self::Narrowed { swings, .. } => topology.visit_at_risk(angles, swings, clock, visit),
            Self::Own | Self::Widened(_) => topology.visit_broken(angles, clock, visit),
        }
    }

    pub(super) fn are_narrowed(self) -> bool {
        matches!(self, Self::Narrowed { .. })
    }

    /// What breaking a row costs, if that is allowed.
    pub(super) fn penalty(self) -> Option<f64> {
        match self {
            Self::Narrowed { penalty, .. } => Some(penalty),
            Self::Own | Self::Widened(_) => None,
        }
    }
}
