//! One timed run.

use std::num::NonZero;
use std::time::Instant;

use gridwright::engine::{self, Task};
use gridwright::executor::{ThreadPool, Worker};
use gridwright::planning::Phase;
use gridwright::report::Progress;
use gridwright::{Algorithm, Case, Faults, Options, Status};
use serde::{Deserialize, Serialize};

/// What does the work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setup {
    /// The default algorithm, with a thread for each core.
    Native,
    OneThread,
    /// Native, until every worst case is proven.
    Proof,
    /// The released page, in a new tab.
    Chromium,
    /// The same in a tab that has solved another case, so that its workers are running.
    WarmChromium,
    /// The baseline, on one thread and with no upper bound.
    PaperOnHighs,
    /// One dispatch in angle form, as one linear program on one thread.
    DispatchOnHighs,
}

impl Setup {
    pub fn is_available(self) -> bool {
        !matches!(self, Self::PaperOnHighs | Self::DispatchOnHighs) || cfg!(feature = "highs")
    }
}

/// Seconds from the start, and the result. `chromium.js` writes the same fields.
#[derive(Serialize, Deserialize)]
pub struct Timing {
    /// Until there is a plan that builds something.
    pub first_plan: Option<f64>,
    /// Until the lower bound is within 1% of the best plan, and stays so.
    pub within_1_percent: Option<f64>,
    /// Until the planning search has ended; none if it was stopped.
    pub plan: Option<f64>,
    pub end: f64,
    /// The seconds of all threads together: until the end, and until the plan.
    pub processor: Option<f64>,
    pub processor_to_plan: Option<f64>,
    pub peak_megabytes: Option<f64>,
    pub status: Status,
    pub total_cost: Option<f64>,
    pub lower_bound: Option<f64>,
    pub upper_bound: Option<f64>,
}

pub fn measure(case: &Case, setup: Setup, time_limit: Option<f64>) -> Result<Timing, Faults> {
    let mut options = Options::default();
    (options.time_limit, options.prove) = (time_limit, setup == Setup::Proof);
    if setup == Setup::PaperOnHighs {
        (options.algorithm, options.guarantee) = (Algorithm::Paper, false);
    }

    let (began, processor_before) = (Instant::now(), processor_seconds());
    let now =
        || (began.elapsed().as_secs_f64(), processor_seconds().zip(processor_before).map(|(now, before)| now - before));
    let (mut first_plan, mut within_1_percent, mut plan) = (None, None, None);
    let mut watch = |Progress { phase, report }| {
        let is_near = report.lower_bound.zip(report.total_cost).is_some_and(|(lower, total)| lower >= 0.99 * total);
        first_plan = first_plan.or((!report.builds.is_empty()).then(|| now().0));
        within_1_percent = within_1_percent.or_else(|| Some(now().0)).filter(|_| is_near);
        plan = plan.or((phase == Phase::Guaranteeing).then(now));
    };
    let (status, [total_cost, lower_bound, upper_bound]) = run(case, setup, &options, &mut watch)?;
    let (end, processor) = now();
    let plan = plan.or(Some((end, processor))).filter(|_| status != Status::Stopped);
    let (plan, processor_to_plan, peak_megabytes) =
        (plan.map(|plan| plan.0), plan.and_then(|plan| plan.1), peak_megabytes());
    Ok(Timing {
        first_plan,
        within_1_percent,
        plan,
        end,
        processor,
        processor_to_plan,
        peak_megabytes,
        status,
        total_cost,
        lower_bound,
        upper_bound,
    })
}

/// The status, the total and its bounds.
fn run(
    case: &Case,
    setup: Setup,
    options: &Options,
    watch: &mut dyn FnMut(Progress),
) -> Result<(Status, [Option<f64>; 3]), Faults> {
    let worker = Worker::new(case);
    #[cfg(feature = "highs")]
    let worker = match setup {
        Setup::DispatchOnHighs => return Ok((Status::Optimal, [engine::dispatch_on_highs(case), None, None])),
        Setup::PaperOnHighs => worker.on_highs(),
        _ => worker,
    };
    let pool = ThreadPool::new(worker, NonZero::new(1).filter(|_| !matches!(setup, Setup::Native | Setup::Proof)));
    let report = pollster::block_on(engine::run(case, &Task::Solve, options, &pool, watch))?;
    Ok((report.status, [report.total_cost, report.lower_bound, report.upper_bound]))
}

/// The time that this process's threads have run for, ended ones too. Only Linux tells, in hundredths of a second.
fn processor_seconds() -> Option<f64> {
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = stat.rsplit_once(") ")?.1.split(' ').skip(11).take(2).map(|ticks| ticks.parse::<f64>().ok());
    Some(ticks.sum::<Option<f64>>()? / 100.0)
}

/// The most memory that this process has had resident. Only Linux tells.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim_end_matches("kB").trim();
    Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}
