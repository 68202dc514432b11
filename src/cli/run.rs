//! Runs the engine on threads, with progress on a terminal and an orderly end on Ctrl-C.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::summary;
use crate::case::{Case, Faults};
use crate::engine::{self, Task};
use crate::planning::{Hand, Options, Threads};
use crate::report::{Progress, Report};

const TICK: Duration = Duration::from_millis(100);
/// How long a run that was told to end may take over it, before its last news is taken as its result.
const GRACE: Duration = Duration::from_secs(2);

enum Event {
    News(Progress),
    Ended(Result<Report, Faults>),
}

pub fn with_progress(
    case: &Case,
    task: Task,
    options: Options,
    threads: Option<NonZero<usize>>,
) -> Result<Report, Faults> {
    let stop = Arc::new(AtomicBool::new(false));
    stop_on_ctrl_c(stop.clone());
    let time_limit = options.time_limit.unwrap_or(f64::INFINITY);
    let crew = Threads::new(Hand::new(case).stopped_by(stop.clone()), threads);
    let (sender, events) = channel();
    let own_case = case.clone();
    std::thread::spawn(move || {
        let mut watch = |progress| drop(sender.send(Event::News(progress)));
        let ended = pollster::block_on(engine::run(&own_case, &task, &options, &crew, &mut watch));
        drop(sender.send(Event::Ended(ended)));
    });

    let spinner = ProgressBar::new_spinner().with_finish(indicatif::ProgressFinish::AndClear);
    spinner.set_style(
        ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_spinner()),
    );
    let (started, mut told_to_end, mut latest) = (Instant::now(), None, None);
    loop {
        match events.recv_timeout(TICK) {
            Ok(Event::Ended(ended)) => return ended,
            Ok(Event::News(progress)) => {
                spinner.set_message(summary::progress(case, &progress));
                latest = Some(progress.report);
            }
            Err(RecvTimeoutError::Timeout) => spinner.tick(),
            Err(RecvTimeoutError::Disconnected) => return latest.ok_or_else(|| Faults::plain("the engine crashed")),
        }
        if stop.load(Ordering::Relaxed) || started.elapsed().as_secs_f64() > time_limit {
            let is_overdue = told_to_end.get_or_insert_with(Instant::now).elapsed() > GRACE;
            if let Some(report) = latest.take_if(|_| is_overdue) {
                return Ok(report);
            }
        }
    }
}

/// The first Ctrl-C asks the run to end; the second ends the program as shells expect.
fn stop_on_ctrl_c(stop: Arc<AtomicBool>) {
    // Where no handler can be set, Ctrl-C simply keeps its usual meaning.
    let _ = ctrlc::set_handler(move || {
        if stop.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
}
