//! The relaxed master of one stage, and how a node of its tree is bounded and branched on.

use super::active_set::ActiveSet;
use super::benders::BendersCuts;
use super::cut_sets;
use super::domain::{Circuit, Domain};
use super::master::{Choice, Master, ScenarioCopy};
use super::node::Node;
use crate::milp::{self, Candidate, Clock, Constraint, Expression, Pseudocosts, Relaxation, Relaxed};
use crate::operation::dispatch::angle_form::Disjunction;
use crate::operation::{Grid, Network};
use crate::planning::Formulation;
use crate::planning::problem::Stage;
use crate::tolerances::{FINEST_GAP, NEARLY_WHOLE};

const CUT_SET_ROUNDS: usize = 6;
const CUT_SETS_A_ROUND: usize = 10;
/// The most rounds of Benders cuts: at the root, and for a first bound or at any other node.
const MANY_ROUNDS: usize = 60;
const FEW_ROUNDS: usize = 10;
/// Benders cuts end once they lift the bound by less than this share of what is left to close.
const TAILING_OFF: f64 = 0.02;
/// What dispatching one bus costs, in pivots times size.
const DISPATCH_WORK: u64 = 100;

/// One master, against a fixed active set.
pub struct Brancher<'a> {
    grid: &'a Grid,
    clock: &'a Clock,
    choice: Choice,
    benders: Option<BendersCuts<'a>>,
    /// One unit of the objective, and one of a year's cost, in currency.
    unit: f64,
    operate: f64,
    root: Relaxed,
    /// Rows plus variables.
    pub size: usize,
    pivots: u64,
    /// The buses dispatched for cuts.
    dispatched: u64,
}

impl<'a> Brancher<'a> {
    /// Solves the relaxation over `domain`, and tightens it with cuts. A bound of `cutoff` is as good as any higher.
    pub fn new(
        grid: &'a Grid,
        (stage, formulation): (&Stage, Formulation),
        (domain, active): (&Domain, &ActiveSet),
        (cutoff, is_first_look): (f64, bool),
        clock: &'a Clock,
    ) -> Self {
        let mut master = Master::new(grid, stage);
        let choice = master.add_choice(stage, domain, formulation == Formulation::Network);
        let (copies, benders) = match formulation {
            Formulation::Network => (master.add_dispatches(stage, &choice, active, Disjunction::Hull), None),
            Formulation::Cuts => {
                (Vec::new(), Some(BendersCuts::new(&mut master, grid, stage, (domain, active), clock)))
            }
        };
        let (unit, operate, size) = (master.unit, stage.operate, master.model.size());
        let mut brancher = Self {
            grid,
            clock,
            choice,
            benders,
            unit,
            operate,
            root: Relaxed::Unknown,
            size,
            pivots: 0,
            dispatched: 0,
        };
        let root = Relaxed::counted(Relaxation::solve(&master.model, clock), 0, &mut brancher.pivots);
        let root = brancher.add_cut_sets(root, &copies);
        brancher.root =
            brancher.add_benders_cuts(root, domain, cutoff, if is_first_look { FEW_ROUNDS } else { MANY_ROUNDS });
        brancher
    }

    /// The relaxation of `node`, reached from the root in one step.
    pub fn relax(&mut self, node: &Node) -> Relaxed {
        let decisions =
            node.decisions.iter().filter_map(|&(circuit, is_in)| Some((self.choice.binary(circuit)?, is_in)));
        self.root.deciding(decisions, &mut self.pivots)
    }

    /// The relaxation of a node below the root, with the cuts that hold only in its `domain`.
    pub fn tighten(&mut self, mut relaxed: Relaxed, domain: &Domain, cutoff: f64) -> Relaxed {
        // No fraction of a circuit may be built if the whole of it cannot be paid for.
        let mut affordable = domain.clone();
        affordable.drop_unaffordable(self.grid);
        let too_dear = self
            .choice
            .circuits()
            .filter(|&(circuit, _)| domain.is_undecided(circuit) && !affordable.is_undecided(circuit));
        let too_dear: Expression = too_dear.map(|(_, built)| built).sum();
        self.add_row(&mut relaxed, |point| (point.value(&too_dear) > NEARLY_WHOLE).then(|| too_dear.clone().leq(0)));
        self.add_benders_cuts(relaxed, domain, cutoff, FEW_ROUNDS)
    }

    /// No network that `relaxed` stands for costs the stage less.
    pub fn bound(&self, relaxed: &Relaxed) -> f64 {
        relaxed.bound() * self.unit
    }

    /// Pivots times size. Work is counted, not timed, so that every machine ends alike.
    pub fn work(&self) -> u64 {
        self.pivots * self.size as u64 + self.dispatched * DISPATCH_WORK
    }

    /// The network of the circuits that `point` builds by more than `threshold`.
    pub fn rounded(&self, point: &Relaxation, threshold: f64) -> Network {
        self.choice.network(|built| point.value(built) > threshold)
    }

    /// What the circuits cost as far as `point` builds them.
    pub fn investment(&self, point: &Relaxation) -> f64 {
        point.value(self.choice.investment(self.grid))
    }

    /// Whether `point` proposes a network.
    pub fn is_nearly_whole(&self, point: &Relaxation) -> bool {
        self.choice.circuits().map(|(_, built)| point.value(built)).all(|value| value.min(1.0 - value) < NEARLY_WHOLE)
    }

    /// The circuit to branch on, and the relaxations with it out and in. Until they are tried, dear circuits come first.
    pub fn branch(
        &mut self,
        point: &Relaxation,
        cutoff: f64,
        pseudocosts: &mut Pseudocosts<Circuit>,
    ) -> Option<(Circuit, [Relaxed; 2])> {
        let dearest = self.grid.dearest_circuit().max(f64::MIN_POSITIVE);
        let candidates = (self.choice.circuits()).map(|(key, binary)| Candidate {
            key,
            binary,
            prior: self.grid.corridors[key.corridor].cost / dearest,
        });
        milp::branch(point, candidates, cutoff / self.unit, pseudocosts, (self.clock, &mut self.pivots))
    }

    fn add_cut_sets(&mut self, mut relaxed: Relaxed, copies: &[ScenarioCopy]) -> Relaxed {
        for _ in 0..CUT_SET_ROUNDS {
            let Relaxed::Optimum(point) = &relaxed else { break };
            let mut added = 0;
            for cut in cut_sets::separate(self.grid, copies, point) {
                if added < CUT_SETS_A_ROUND
                    && self.add_row(&mut relaxed, |point| cut.is_broken_by(point).then(|| cut.row()))
                {
                    added += 1;
                }
            }
            if added == 0 {
                break;
            }
        }
        relaxed
    }

    /// Kelley's method, with cuts taken between the optimum and the point of the last round so that they lie deeper.
    fn add_benders_cuts(&mut self, mut relaxed: Relaxed, domain: &Domain, cutoff: f64, rounds: usize) -> Relaxed {
        let mut centre: Option<Vec<f64>> = None;
        for _ in 0..rounds {
            let bound = self.bound(&relaxed);
            let (Relaxed::Optimum(point), Some(benders)) = (&relaxed, &mut self.benders) else { break };
            if bound >= cutoff || self.clock.is_up() {
                break;
            }
            let mut further = vec![0.0; domain.least.len()];
            for (circuit, built) in self.choice.circuits().filter(|(circuit, _)| domain.is_undecided(*circuit)) {
                further[circuit.corridor] += point.value(built);
            }
            let is_at_optimum = centre.is_none();
            further.iter_mut().zip(centre.iter().flatten()).for_each(|(own, last)| *own = own.midpoint(*last));
            let Ok((violation, cuts)) = benders.separate((&self.choice, domain), &further, point) else { break };
            self.dispatched += (benders.take_dispatched() * self.grid.buses.max(20)) as u64;

            let worthwhile = (TAILING_OFF * (cutoff - bound).min(bound.abs()) / self.operate).max(0.0);
            let least = (FINEST_GAP * bound.abs() / self.operate).max(0.1 * worthwhile / cuts.len() as f64);
            for cut in &cuts {
                self.add_row(&mut relaxed, |point| (cut.violation(point) > least).then(|| cut.row()));
            }
            match violation > worthwhile {
                true => centre = Some(further),
                false if is_at_optimum => break,
                false => centre = None,
            }
        }
        relaxed
    }

    /// Adds the row that the optimum breaks, if there is one and the solver can, and says whether it did.
    fn add_row(&mut self, relaxed: &mut Relaxed, broken: impl Fn(&Relaxation) -> Option<Constraint>) -> bool {
        let Relaxed::Optimum(point) = relaxed else { return false };
        let Some(row) = broken(point).filter(|_| !self.clock.is_up()) else { return false };
        match Relaxed::counted(point.requiring(&row), point.pivots(), &mut self.pivots) {
            Relaxed::Unknown => return false,
            tighter => *relaxed = tighter,
        }
        true
    }
}
