//! One network's islands, shift factors (PTDF) and limits.

use std::cell::OnceCell;

use super::limit::{Branch, Limit, LimitId, Term};
use super::outages::Outages;
use super::susceptance::SusceptanceMatrix;
use crate::graph::Graph;
use crate::milp::{Clock, SolverError};
use crate::operation::Grid;
use crate::tolerances::ROUND_OFF;

/// The AC circuits of a network, as a linear map from injections to angles and flows.
pub struct Topology {
    /// The island of each bus. Island 0 holds the reference bus.
    pub island: Vec<usize>,
    /// For each island, the bus from which its angles are measured.
    pub anchors: Vec<usize>,
    /// The injections that have the same effect as the phase shifts.
    pub shift_injections: Vec<f64>,
    limits_angles: bool,
    /// In the order of the corridors.
    branches: Vec<Branch>,
    /// The branches whose loss must be survived.
    fallible: Vec<usize>,
    graph: Graph,
    matrix: SusceptanceMatrix,
    is_bridge: OnceCell<Vec<bool>>,
    outage_factors: Vec<OnceCell<Option<Vec<f64>>>>,
}

impl Topology {
    /// None if injections do not determine the angles.
    pub fn new(grid: &Grid, network: &[u8]) -> Option<Self> {
        let (mut branches, mut fallible, mut shift_injections) = (Vec::new(), Vec::new(), vec![0.0; grid.buses]);
        for (index, corridor) in grid.corridors.iter().enumerate() {
            let circuits = grid.circuits(network, index);
            let term = Term { from: corridor.from, to: corridor.to, scale: circuits * corridor.susceptance };
            if term.scale == 0.0 {
                continue;
            }
            let (offset, emergency_factor) = (term.scale * corridor.shift, corridor.emergency_factor);
            shift_injections[term.from] += offset;
            shift_injections[term.to] -= offset;
            fallible.extend(corridor.can_fail.then_some(branches.len()));
            let (lower, upper) = (circuits * corridor.lower, circuits * corridor.upper);
            branches.push(Branch { corridor: index, circuits, term, offset, lower, upper, emergency_factor });
        }
        let graph = Graph::new(grid.buses, branches.iter().map(|branch| (branch.term.from, branch.term.to)));
        let (island, anchors) = graph.islands(grid.reference);
        let is_anchor = (0..grid.buses).map(|bus| anchors[island[bus]] == bus).collect();
        Some(Self {
            matrix: SusceptanceMatrix::factorise(&graph, |branch| branches[branch].term.scale, is_anchor)?,
            outage_factors: vec![OnceCell::new(); branches.len()],
            is_bridge: OnceCell::new(),
            limits_angles: grid.limits_angles,
            island,
            anchors,
            shift_injections,
            branches,
            fallible,
            graph,
        })
    }

    /// The angles under these net injections, phase shifts included.
    pub fn angles(&self, injections: &[f64]) -> Vec<f64> {
        self.matrix.solve(injections.iter().zip(&self.shift_injections).map(|(own, shift)| own + shift).enumerate())
    }

    /// How the angles move when the injections at these buses do.
    pub fn response(&self, changes: impl IntoIterator<Item = (usize, f64)>) -> Vec<f64> {
        self.matrix.solve(changes)
    }

    /// What a unit injection at each bus adds to the limited quantity. B is symmetric, so this is one solve.
    pub fn shift_factors(&self, limit: &Limit) -> Vec<f64> {
        let mut factors =
            self.response(limit.terms.iter().flat_map(|term| [(term.from, term.scale), (term.to, -term.scale)]));
        let noise = ROUND_OFF * factors.iter().fold(0.0, |most: f64, factor| most.max(factor.abs()));
        factors.iter_mut().filter(|factor| factor.abs() < noise).for_each(|factor| *factor = 0.0);
        factors
    }

    /// The angles after one circuit of `corridor` is lost, with all injections unchanged.
    /// Where the grid splits they stay as they are, and the circuit's flow is left out of balance.
    pub fn angles_after(&self, corridor: usize, angles: &[f64]) -> Vec<f64> {
        let moved = self.branch_of(corridor).and_then(|lost| {
            let flow = self.branches[lost].response(angles) - self.branches[lost].offset;
            let change = self.outages().angle_change(lost)?;
            Some(angles.iter().zip(change).map(|(angle, change)| angle + flow * change).collect())
        });
        moved.unwrap_or_else(|| angles.to_vec())
    }

    /// The limit of this name, if this network has it.
    pub fn limit(&self, id: LimitId) -> Option<Limit> {
        match id {
            LimitId::Flow { corridor, outage: None } => Some(self.branches[self.branch_of(corridor)?].limit()),
            LimitId::Flow { corridor, outage: Some(outage) } => {
                let (branch, lost) = (self.branch_of(corridor)?, self.branch_of(outage)?);
                Some(self.branches[branch].limit_after(&self.branches[lost], self.outages().shares(lost)?[branch]))
            }
            LimitId::Bridge { corridor } => {
                let lost = self.branch_of(corridor)?;
                self.outages().shares(lost).is_none().then(|| self.branches[lost].bridge_limit())
            }
            LimitId::Angle { from, to, is_spread } => (self.island[from] == self.island[to]
                && (is_spread || to == self.anchors[0]))
                .then(|| Limit::on_angles(from, to, is_spread)),
        }
    }

    /// The limits of the corridors that have any, with all circuits in service.
    pub fn intact_limits(&self) -> impl Iterator<Item = Limit> {
        self.branches.iter().filter(|branch| branch.lower.is_finite() || branch.upper.is_finite()).map(Branch::limit)
    }

    /// Visits every limit that `angles` break, and some that they keep.
    pub fn visit_broken(&self, angles: &[f64], clock: &Clock, visit: &mut dyn FnMut(Limit)) -> Result<(), SolverError> {
        self.tightest_angle_limits(angles).into_iter().for_each(&mut *visit);
        self.visit_flow_limits(angles, &vec![0.0; self.branches.len()], clock, visit)
    }

    /// A number for each branch, made from the limit on its flow.
    pub fn by_branch(&self, number: impl Fn(&Limit) -> f64) -> Vec<f64> {
        self.branches.iter().map(|branch| number(&branch.limit())).collect()
    }

    /// Visits every limit that `angles` may break if each branch's flow can be off by its swing, and all those on angles.
    pub fn visit_at_risk(
        &self,
        angles: &[f64],
        swings: &[f64],
        clock: &Clock,
        visit: &mut dyn FnMut(Limit),
    ) -> Result<(), SolverError> {
        self.visit_flow_limits(angles, swings, clock, visit)?;
        self.angle_limits().for_each(visit);
        Ok(())
    }

    /// Every limit that holds after an outage.
    pub fn outage_limits(&self, clock: &Clock) -> Result<Vec<Limit>, SolverError> {
        let (flows, mut limits) = (vec![0.0; self.branches.len()], Vec::new());
        // Swings this wide put every finite limit at risk.
        let swings = vec![f64::MAX.sqrt(); self.branches.len()];
        self.outages().visit_at_risk(&self.fallible, (&flows, &swings), clock, &mut |limit| limits.push(limit))?;
        Ok(limits)
    }

    /// Limits that are enough for a dispatch to be feasible, together with those after outages.
    pub fn sufficient_limits(&self, outage_limits: &[Limit]) -> Vec<Limit> {
        self.intact_limits().chain(self.angle_limits()).chain(outage_limits.iter().copied()).collect()
    }

    /// Every angle within π of its anchor's, if the study limits angles.
    fn angle_limits(&self) -> impl Iterator<Item = Limit> {
        let buses = self.island.iter().enumerate().filter(|_| self.limits_angles);
        buses.map(|(bus, &island)| Limit::on_angles(bus, self.anchors[island], false))
    }

    /// The limits that come nearest to breaking |θ| ≤ π. An island without the reference bus
    /// can turn as a whole, so only its spread is limited.
    pub fn tightest_angle_limits(&self, angles: &[f64]) -> Vec<Limit> {
        let mut limits = Vec::new();
        for (island, (lowest, highest)) in self.extremes(angles).into_iter().enumerate() {
            match island {
                _ if !self.limits_angles => break,
                0 => limits.extend([lowest, highest].map(|bus| Limit::on_angles(bus, self.anchors[0], false))),
                _ => limits.push(Limit::on_angles(highest, lowest, true)),
            }
        }
        limits
    }

    /// Turns each island without the reference bus so that its angles are centred on zero.
    pub fn centre(&self, angles: &mut [f64]) {
        let middles: Vec<f64> =
            self.extremes(angles).iter().map(|&(low, high)| angles[low].midpoint(angles[high])).collect();
        for (angle, &island) in angles.iter_mut().zip(&self.island).filter(|&(_, &island)| island > 0) {
            *angle -= middles[island];
        }
    }

    fn visit_flow_limits(
        &self,
        angles: &[f64],
        swings: &[f64],
        clock: &Clock,
        visit: &mut dyn FnMut(Limit),
    ) -> Result<(), SolverError> {
        let flows: Vec<f64> = self.branches.iter().map(|branch| branch.response(angles) - branch.offset).collect();
        for ((branch, flow), swing) in self.branches.iter().zip(&flows).zip(swings) {
            if flow + swing > branch.upper || flow - swing < branch.lower {
                visit(branch.limit());
            }
        }
        if self.fallible.is_empty() {
            return Ok(());
        }
        self.outages().visit_at_risk(&self.fallible, (&flows, swings), clock, visit)
    }

    fn outages(&self) -> Outages<'_> {
        let is_bridge = self.is_bridge.get_or_init(|| self.graph.bridges(self.branches.len()));
        Outages { branches: &self.branches, matrix: &self.matrix, is_bridge, factors: &self.outage_factors }
    }

    fn branch_of(&self, corridor: usize) -> Option<usize> {
        self.branches.binary_search_by_key(&corridor, |branch| branch.corridor).ok()
    }

    /// The buses of lowest and highest angle in each island.
    fn extremes(&self, angles: &[f64]) -> Vec<(usize, usize)> {
        let mut extremes: Vec<(usize, usize)> = self.anchors.iter().map(|&anchor| (anchor, anchor)).collect();
        for (bus, &island) in self.island.iter().enumerate() {
            let (lowest, highest) = &mut extremes[island];
            if angles[bus] < angles[*lowest] {
                *lowest = bus;
            } else if angles[bus] > angles[*highest] {
                *highest = bus;
            }
        }
        extremes
    }
}
