//! Dispatches one network again and again, each time starting from the last one's prices.

use super::shift_factor_form::{Basis, ShiftFactorForm};
use super::warm_start::WarmStart;
use super::{Dispatch, Limits, angle_form};
use crate::milp::{Clock, SolverError};
use crate::operation::network::{LimitId, Topology};
use crate::operation::{Grid, Network, OperatingProblem};

/// Up to so many conditions each keep a warm start. More are hours, and each starts from the one before it.
const OWN_STARTS: usize = 64;

/// One network, and what its dispatches have taught.
pub struct Dispatcher<'a> {
    pub grid: &'a Grid,
    pub network: Network,
    /// None if injections do not determine the angles.
    pub topology: Option<Topology>,
    /// How many problems it has solved.
    pub solved: usize,
    starts: Vec<WarmStart>,
    /// That of dispatches within narrowed limits, among whose rows are some that the network does not have.
    narrowed_start: WarmStart,
    clock: Clock,
}

impl<'a> Dispatcher<'a> {
    pub fn new(grid: &'a Grid, network: &[u8], clock: &Clock) -> Self {
        let (topology, clock) = (Topology::new(grid, network), clock.with_grace());
        Self {
            grid,
            network: network.to_vec(),
            topology,
            solved: 0,
            starts: Vec::new(),
            narrowed_start: WarmStart::default(),
            clock,
        }
    }

    /// A dispatcher for a similar `network`, which starts from this one's prices and congested lines.
    #[must_use]
    pub fn rewired(&self, network: &[u8]) -> Self {
        let starts = self.starts.iter().map(WarmStart::carried_over).collect();
        Self { starts, clock: self.clock.clone(), ..Self::new(self.grid, network, &self.clock) }
    }

    /// Each condition's problem in `period` under `scenario`.
    pub fn problems(&self, period: usize, scenario: &[usize]) -> impl Iterator<Item = OperatingProblem> + use<'a> {
        let (grid, network, scenario) = (self.grid, self.network.clone(), scenario.to_vec());
        (0..grid.conditions.len())
            .map(move |condition| OperatingProblem::new(grid, &network, period, condition, &scenario))
    }

    /// The cheapest dispatch, or none if it is proven that there is no feasible one.
    pub fn solve(&mut self, problem: &OperatingProblem) -> Result<Option<Dispatch>, SolverError> {
        Ok(self.solve_with_basis(problem, false)?.map(|(dispatch, _)| dispatch))
    }

    /// The same, with an optimal basis if that is wanted and sound.
    pub fn solve_with_basis(
        &mut self,
        problem: &OperatingProblem,
        wants_basis: bool,
    ) -> Result<Option<(Dispatch, Option<Basis>)>, SolverError> {
        match self.by_shift_factors(problem, Limits::Own, wants_basis) {
            Err(SolverError::Numerical(trouble)) => {
                log::debug!("{trouble}; solving it in angle form");
                let start = self.start(problem);
                self.starts[start] = WarmStart::default();
                Ok(angle_form::solve(self.grid, &self.network, problem, &self.clock)?.map(|dispatch| (dispatch, None)))
            }
            solved => solved,
        }
    }

    /// The cheapest dispatch within other `limits` than the network's own.
    pub fn solve_within(
        &mut self,
        problem: &OperatingProblem,
        limits: Limits,
    ) -> Result<Option<Dispatch>, SolverError> {
        Ok(self.by_shift_factors(problem, limits, false)?.map(|(dispatch, _)| dispatch))
    }

    /// The topology, for work that cannot do without.
    pub fn factored(&self) -> Result<&Topology, SolverError> {
        self.topology.as_ref().ok_or_else(singular)
    }

    /// Σ hours · the cheapest dispatch, or none if a condition has no feasible one. `visit` sees each dispatch.
    pub fn yearly_cost(
        &mut self,
        period: usize,
        scenario: &[usize],
        visit: &mut dyn FnMut(&OperatingProblem, Dispatch),
    ) -> Result<Option<f64>, SolverError> {
        let mut cost = 0.0;
        for problem in self.problems(period, scenario) {
            let Some(dispatch) = self.solve(&problem)? else { return Ok(None) };
            cost += problem.weight * dispatch.cost;
            visit(&problem, dispatch);
        }
        Ok(Some(cost))
    }

    /// What each bus lacks (or, if negative, has to spare) when as little as possible is out of balance.
    /// None if the lines' limits cannot be met whatever the buses do.
    pub fn imbalance(&mut self, problem: &OperatingProblem) -> Result<Option<Vec<f64>>, SolverError> {
        let dispatch = self.solve(&problem.clone().with_imbalance())?;
        let by_bus = |dispatch: Dispatch| {
            dispatch.values[problem.columns.len()..].chunks(2).map(|pair| pair.iter().sum()).collect()
        };
        Ok(dispatch.map(by_bus))
    }

    /// The outages that recent dispatches had to take into account; all of them if that is not known.
    pub fn monitored_outages(&self) -> Vec<usize> {
        let limits = self.starts.iter().flat_map(WarmStart::limits);
        let outages: Vec<usize> = limits.filter_map(LimitId::outage).collect();
        if self.topology.is_some() { outages } else { self.grid.outages(&self.network) }
    }

    fn by_shift_factors(
        &mut self,
        problem: &OperatingProblem,
        limits: Limits,
        wants_basis: bool,
    ) -> Result<Option<(Dispatch, Option<Basis>)>, SolverError> {
        self.solved += 1;
        let start = if limits.are_narrowed() {
            &mut self.narrowed_start
        } else {
            let index = self.start(problem);
            &mut self.starts[index]
        };
        let topology = self.topology.as_ref().ok_or_else(singular)?;
        ShiftFactorForm { topology, problem, limits, clock: &self.clock }.solve(start, wants_basis)
    }

    /// The index of the problem's warm start. A new one begins as the last.
    fn start(&mut self, problem: &OperatingProblem) -> usize {
        let index = if self.grid.conditions.len() <= OWN_STARTS { problem.condition } else { 0 };
        while self.starts.len() <= index {
            self.starts.push(self.starts.last().cloned().unwrap_or_default());
        }
        index
    }
}

fn singular() -> SolverError {
    SolverError::numerical("the network is singular")
}
