//! What an import changes or drops, gathered into one notice for each kind.

use std::collections::BTreeMap;

use crate::formats::import::Notice;
use crate::formats::text::some_of;

/// In the order in which they are told.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    IsolatedBus,
    BranchOut,
    CandidateOut,
    Loop,
    GeneratorOut,
    Idle,
    Consumer,
    OtherReference,
    Minimum,
    Boundless,
    CostCurve,
    FixedCost,
    Injection,
    Shunt,
    Tap,
    TinyReactance,
    Unrated,
    AngleLimit,
    AngleLimitDropped,
}

impl Change {
    fn words(self) -> &'static str {
        match self {
            Self::IsolatedBus => "Isolated buses (type 4) were dropped, with all that is on them",
            Self::BranchOut => "Branches out of service were dropped",
            Self::CandidateOut => "Candidates that are not on offer (status 0) were dropped",
            Self::Loop => "Branches from a bus to itself were dropped",
            Self::GeneratorOut => "Generators out of service were dropped",
            Self::Idle => "Generators with Pmax ≤ 0 were dropped",
            Self::Consumer => "Dispatchable loads (Pmin < 0, Pmax ≤ 0) were dropped",
            Self::OtherReference => "Only the first reference bus was kept as one; these are now plain buses",
            Self::Minimum => "Minimum outputs (Pmin) were relaxed to 0",
            Self::Boundless => "Generators with no Pmax were given 1,000,000 MW",
            Self::CostCurve => "Quadratic and piecewise costs became one price, the average slope from 0 to Pmax",
            Self::FixedCost => "Costs that do not depend on output (start-up, shut-down, no-load) were dropped",
            Self::Injection => "Negative loads are fixed injections, which are never shed and do not grow",
            Self::Shunt => "Shunt conductance (Gs) was added to the load",
            Self::Tap => "Tap ratios were multiplied into the reactance",
            Self::TinyReactance => "Reactances under 1e-8 per unit were raised to that",
            Self::Unrated => "Branches with rateA = 0 have no rating of their own",
            Self::AngleLimit => "Angle limits (angmin, angmax) lowered the capacity, alike in both directions",
            Self::AngleLimitDropped => "Angle limits that forbid a flow of zero were dropped",
        }
    }
}

#[derive(Default)]
pub struct Changes(BTreeMap<Change, Vec<String>>);

impl Changes {
    /// Notes that `change` befell `id`, if it `applies`, and tells whether it does.
    pub fn note(&mut self, applies: bool, change: Change, id: &str) -> bool {
        if applies {
            self.0.entry(change).or_default().push(id.into());
        }
        applies
    }

    pub fn notices(self) -> impl Iterator<Item = Notice> {
        self.0.into_iter().map(|(change, ids)| Notice::plain(format!("{}: {}.", change.words(), some_of(&ids))))
    }
}
