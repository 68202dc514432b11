//! Goes on proving a plan's worst cases, a few seconds at a time, so that its upper bound falls as it goes.

use serde::{Deserialize, Serialize};

use super::{Monitor, ScenarioPool, Scheduler};
use crate::executor::{Executor, Job};
use crate::milp::{Pseudocosts, Search, SolverError};
use crate::operation::dispatch::Dispatcher;
use crate::operation::worst_case::{Proof, WorstCase};
use crate::operation::{Grid, Network};
use crate::planning::findings::{Conclusion, Phase};

/// The work of one job, in pivots times the program's size.
const WORK: u64 = 40_000_000;
/// The least jobs in a round. It is fixed, so that the result is the same on any number of threads.
const JOBS: usize = 4;

/// Proves the worst case of each of `unproven`. If it meets a dearer scenario it ends there, with the plan open again.
pub async fn prove<E: Executor>(
    unproven: &[(usize, &Network)],
    scheduler: &Scheduler<'_, E>,
    pool: &mut ScenarioPool<'_>,
    monitor: &mut Monitor<'_>,
) -> Result<(), SolverError> {
    let start = |&(period, network): &(usize, &Network)| {
        let proof = Proof::new(pool.worst_case(period, network)?.found.clone());
        Some(ProveWorstCase { period, network: network.clone(), proof })
    };
    let (mut open, mut pseudocosts): (Vec<_>, _) =
        (unproven.iter().filter_map(start).collect(), Pseudocosts::default());
    monitor.enter(Phase::Proving, pool);
    while !open.is_empty() && monitor.findings.conclusion == Conclusion::Settled {
        scheduler.check()?;
        let count = JOBS.div_ceil(open.len());
        let mut running = Vec::new();
        for ProveWorstCase { period, network, mut proof } in open.drain(..) {
            // What branching on a unit does is much the same in every period.
            proof.pseudocosts.adopt_missing(&pseudocosts);
            let job = |proof| scheduler.start(ProveWorstCase { period, network: network.clone(), proof });
            running.push((proof.shares(count).into_iter().map(job).collect::<Vec<_>>(), period, network));
        }
        for (shares, period, network) in running {
            let mut answers = Vec::new();
            for share in shares {
                answers.push(share.await?);
            }
            let Some(proof) = answers.into_iter().reduce(Proof::merged) else { continue };
            if pool.worst_case(period, &network).is_some_and(|known| known.found.is_exceeded_by(proof.found.value())) {
                monitor.findings.conclusion = Conclusion::Open;
            }
            let mut worst = WorstCase::at_least(proof.found.clone());
            worst.bound_by(proof.upper_bound());
            pool.record(period, network.clone(), worst);
            monitor.publish(pool);
            pseudocosts.adopt(proof.pseudocosts.clone());
            open.extend((!proof.is_complete()).then_some(ProveWorstCase { period, network, proof }));
        }
        log::info!("{} worst cases are not proven yet", open.len());
    }
    Ok(())
}

/// One step of the proof of a worst case.
#[derive(Serialize, Deserialize)]
pub struct ProveWorstCase {
    period: usize,
    network: Network,
    proof: Proof,
}

impl Job for ProveWorstCase {
    const NAME: &str = "proof";
    type Output = Proof;

    fn run(mut self, grid: &Grid, search: &Search) -> Result<Proof, SolverError> {
        let dispatcher = &mut Dispatcher::new(grid, &self.network, search.clock);
        match self.proof.has_price_bounds() {
            true => self.proof.branch(dispatcher, self.period, WORK, search.clock)?,
            false => self.proof.bound_prices(dispatcher, self.period, search.clock)?,
        }
        Ok(self.proof)
    }
}
