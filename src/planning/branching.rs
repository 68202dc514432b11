//! The relaxed master of one stage, and how a piece of its scope is bounded and divided.

use super::cuts;
use super::experience::Experience;
use super::horizon::Stage;
use super::master::{Choice, Master};
use super::piece::Piece;
use super::scope::{Circuit, Scope};
use crate::case::{Grid, Network, Scenario};
use crate::milp::{Clock, Expression, Relaxation, SolverError, Variable};
use crate::operation::equations::Switching;
use crate::order::SortByNumber;

/// A binary this near to 0 or 1 is not worth branching on.
const WHOLE: f64 = 1e-7;
/// The most circuits that are tried before one is chosen to branch on.
const TRIALS: usize = 6;
const CUT_ROUNDS: usize = 6;
const CUTS_A_ROUND: usize = 10;
/// What starting a warm solve costs, in pivots.
const START: u64 = 4;

/// What the relaxation says of a piece.
pub enum Relaxed {
    Optimum(Box<Relaxation>),
    Infeasible,
    /// The solver failed or ran out of time, which proves nothing.
    Unknown,
}

impl From<Result<Option<Relaxation>, SolverError>> for Relaxed {
    fn from(result: Result<Option<Relaxation>, SolverError>) -> Self {
        result
            .map_or(Self::Unknown, |optimum| optimum.map_or(Self::Infeasible, |optimum| Self::Optimum(optimum.into())))
    }
}

/// One master, against a fixed list of scenarios.
pub struct Brancher<'a> {
    grid: &'a Grid,
    choice: Choice,
    /// One unit of the objective, in currency.
    unit: f64,
    root: Relaxed,
    /// Rows plus variables.
    pub size: usize,
    /// Pivots times `size`. Work is counted, not timed, so that every machine ends alike.
    pub work: u64,
}

impl<'a> Brancher<'a> {
    /// Solves the relaxation over `scope`, and tightens it with cuts.
    pub fn new(grid: &'a Grid, stage: &Stage, scope: &Scope, scenarios: &[Scenario], clock: &Clock) -> Self {
        let mut master = Master::new(grid, stage);
        let choice = master.add_stage(stage, scope, scenarios, Switching::Hull);
        let (unit, size) = (master.unit, master.model.size());
        let mut brancher = Self { grid, choice, unit, root: Relaxed::Unknown, size, work: 0 };
        let root = brancher.counted(0, Relaxation::solve(&master.model, clock));
        brancher.root = brancher.cut(root);
        brancher
    }

    /// The relaxation of `piece`, reached from the root in one step.
    pub fn relax(&mut self, piece: &Piece) -> Relaxed {
        let root = match &self.root {
            Relaxed::Optimum(root) => root.clone(),
            Relaxed::Infeasible => return Relaxed::Infeasible,
            Relaxed::Unknown => return Relaxed::Unknown,
        };
        let against = |&(circuit, in_service): &(Circuit, bool)| {
            let binary = self.choice.binary(circuit)?;
            Some(if in_service { 1 - binary } else { binary.into() })
        };
        let against: Vec<Expression> = piece.decisions.iter().filter_map(against).collect();
        if against.is_empty() {
            return Relaxed::Optimum(root);
        }
        self.counted(root.pivots(), root.requiring(&against.into_iter().sum::<Expression>().leq(0)))
    }

    /// No network that `relaxed` stands for costs the stage less.
    pub fn bound(&self, relaxed: &Relaxed) -> f64 {
        match relaxed {
            Relaxed::Optimum(optimum) => optimum.objective() * self.unit,
            Relaxed::Infeasible => f64::INFINITY,
            Relaxed::Unknown => f64::NEG_INFINITY,
        }
    }

    /// The network of the circuits that `point` builds by more than `threshold`.
    pub fn rounded(&self, point: &Relaxation, threshold: f64) -> Network {
        self.choice.network(|built| point.value(built) > threshold)
    }

    /// The circuits that `point` builds in part, each with its binary and its value.
    pub fn fractional(&self, point: &Relaxation) -> Vec<(Circuit, Variable, f64)> {
        let valued = self.choice.circuits().map(|(circuit, binary)| (circuit, binary, point.value(binary)));
        valued.filter(|&(.., value)| value.min(1.0 - value) > WHOLE).collect()
    }

    /// The circuit whose two decisions raise the bound most, and the relaxations with it out and in.
    /// Circuits without a trusted record are tried. A bound of `enough` is as good as any higher.
    pub fn branch(
        &mut self,
        point: &Relaxation,
        enough: f64,
        experience: &mut Experience,
    ) -> Option<(Circuit, [Relaxed; 2])> {
        let bound = point.objective() * self.unit;
        let room = ((enough - bound) / self.unit).min(10.0 + point.objective().abs());
        let score =
            |rises: [f64; 2]| rises.iter().map(|rise| rise.min(room).max(1e-3 * room.min(1.0))).product::<f64>();
        let mut ranked: Vec<_> = (self.fractional(point).into_iter())
            .map(|(circuit, binary, value)| {
                let share =
                    self.grid.corridors[circuit.corridor].cost / self.grid.dearest_circuit().max(f64::MIN_POSITIVE);
                let expected = experience.expected(circuit, value).unwrap_or([value * share, (1.0 - value) * share]);
                (score(expected), circuit, binary, value)
            })
            .collect();
        ranked.sort_descending(|&(score, ..)| score);

        let mut best: Option<(f64, Circuit, [Relaxed; 2])> = None;
        let mut trials = 0;
        for (expected, circuit, binary, value) in ranked {
            if best.as_ref().is_some_and(|best| experience.is_trusted(circuit) && (expected <= best.0 || trials > 0)) {
                continue;
            }
            let children = [0.0, 1.0].map(|to| self.counted(point.pivots(), point.clone().fixing(binary, to)));
            let rises = children.each_ref().map(|child| ((self.bound(child) - bound) / self.unit).min(room).max(0.0));
            experience.note(circuit, value, rises);
            let is_decisive = rises.contains(&room);
            if is_decisive || best.as_ref().is_none_or(|best| score(rises) > best.0) {
                best = Some((score(rises), circuit, children));
            }
            trials += 1;
            if is_decisive || trials == TRIALS {
                break;
            }
        }
        best.map(|(_, circuit, children)| (circuit, children))
    }

    fn cut(&mut self, mut relaxed: Relaxed) -> Relaxed {
        for _ in 0..CUT_ROUNDS {
            let Relaxed::Optimum(point) = &relaxed else { break };
            let (cuts, mut added) = (cuts::separate(self.grid, &self.choice, point), 0);
            for cut in cuts {
                let Relaxed::Optimum(point) = &relaxed else { break };
                if added < CUTS_A_ROUND && cut.is_broken_by(point) {
                    match self.counted(point.pivots(), point.clone().requiring(&cut.row())) {
                        Relaxed::Unknown => return relaxed,
                        tighter => relaxed = tighter,
                    }
                    added += 1;
                }
            }
            if added == 0 {
                break;
            }
        }
        relaxed
    }

    fn counted(&mut self, pivots_before: u64, result: Result<Option<Relaxation>, SolverError>) -> Relaxed {
        let pivots = result.iter().flatten().map(|after| after.pivots().saturating_sub(pivots_before)).sum::<u64>();
        self.work += (START + pivots) * self.size as u64;
        result.into()
    }
}
