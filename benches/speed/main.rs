//! Times the default algorithm, natively and in Chromium, beside the paper's on HiGHS.
//! `scripts/bench [NAME…]` builds what it needs and runs it; a name picks the cases that contain it.

mod growth;
mod table;
mod timing;
mod trials;

use std::error::Error;
use std::process::Command;

use gridwright::formats::link::Link;
use timing::{Setup, Timing};
use trials::Trial;

/// Marks the process that does one run, so that each run's peak memory is its own.
const ONE_RUN: &str = "--one-run";
/// A run shorter than this many seconds is done three times, and the middle one counts.
const SHORT: f64 = 5.0;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let trials = trials::all();
    if let [mark, trial, setup] = arguments.as_slice()
        && mark == ONE_RUN
    {
        let trial = &trials[trial.parse::<usize>()?];
        let timing = timing::measure(&trial.case()?, trial.setups[setup.parse::<usize>()?], trial.time_limit)?;
        println!("{}", serde_json::to_string(&timing)?);
        return Ok(());
    }

    let is_asked = |trial: &Trial| arguments.is_empty() || arguments.iter().any(|name| trial.name.contains(name));
    println!("{}", table::HEADING);
    for (index, trial) in trials.iter().enumerate().filter(|(_, trial)| is_asked(trial)) {
        let setups = trial.setups.iter().enumerate().filter(|(_, setup)| setup.is_available());
        let timings = setups.map(|(place, &setup)| Ok((setup, typical(|| command(trial, index, place))?)));
        print!("{}", table::rows(&trial.name, &timings.collect::<Result<Vec<_>, Box<dyn Error>>>()?));
    }
    Ok(())
}

fn command(trial: &Trial, index: usize, setup: usize) -> Result<Command, Box<dyn Error>> {
    let mut command;
    if let tab @ (Setup::Chromium | Setup::WarmChromium) = trial.setups[setup] {
        let address = Link::to(trial.case()?).address("http://127.0.0.1/")?;
        command = Command::new("node");
        command.args(["benches/speed/chromium.js", if tab == Setup::Chromium { "first" } else { "second" }]);
        command.arg(address.split_once('#').ok_or("a link has no case")?.1);
        command.args(trial.time_limit.map(|seconds| seconds.to_string()));
    } else {
        command = Command::new(std::env::current_exe()?);
        command.args([ONE_RUN, &index.to_string(), &setup.to_string()]);
    }
    Ok(command)
}

fn typical(command: impl Fn() -> Result<Command, Box<dyn Error>>) -> Result<Timing, Box<dyn Error>> {
    let run = || -> Result<Timing, Box<dyn Error>> {
        let output = command()?.stderr(std::process::Stdio::inherit()).output()?;
        Ok(serde_json::from_slice(&output.stdout).map_err(|_| format!("a run failed ({})", output.status))?)
    };
    let mut timings = vec![run()?];
    if timings[0].end < SHORT {
        timings.extend([run()?, run()?]);
    }
    timings.sort_by(|a, b| a.end.total_cmp(&b.end));
    Ok(timings.swap_remove(timings.len() / 2))
}
