//! Times the default algorithm, natively and in Chromium, beside the paper's on HiGHS.
//! `scripts/bench [NAME…]` builds what it needs and runs it; a name picks the cases that contain it.

mod growth;
mod table;
mod timing;

use std::error::Error;
use std::process::Command;

use gridwright::Case;
use timing::{Setup, Timing};

/// Marks the process that does one run, so that each run's peak memory is its own.
const ONE_RUN: &str = "--one-run";
/// A run shorter than this many seconds is done three times, and the middle one counts.
const SHORT: f64 = 30.0;

/// A case, and how it is run.
struct Trial {
    name: &'static str,
    /// In seconds.
    time_limit: Option<f64>,
    setups: &'static [Setup],
}

const BESIDE_HIGHS: &[Setup] = &[Setup::Native, Setup::OneThread, Setup::Chromium, Setup::PaperOnHighs];
const ALONE: &[Setup] = &[Setup::Native, Setup::Chromium];

const TRIALS: &[Trial] = &[
    Trial { name: "garver", time_limit: None, setups: BESIDE_HIGHS },
    Trial { name: "garver-tight-budget", time_limit: None, setups: ALONE },
    Trial { name: "rts24", time_limit: None, setups: ALONE },
    Trial { name: "ieee118", time_limit: None, setups: BESIDE_HIGHS },
    Trial { name: "brazil46", time_limit: None, setups: BESIDE_HIGHS },
    Trial { name: "rts24-open", time_limit: Some(60.0), setups: ALONE },
    Trial { name: "ieee118-stressed", time_limit: Some(60.0), setups: ALONE },
    Trial { name: "garver:years", time_limit: Some(180.0), setups: &[Setup::Native] },
    Trial { name: "ieee118:years", time_limit: Some(180.0), setups: &[Setup::Native] },
    Trial { name: "ieee118:buses", time_limit: Some(180.0), setups: &[Setup::Native] },
];

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [mark, trial, setup] = arguments.as_slice()
        && mark == ONE_RUN
    {
        let trial = &TRIALS[trial.parse::<usize>()?];
        let timing = timing::measure(&case(trial.name)?, trial.setups[setup.parse::<usize>()?], trial.time_limit)?;
        println!("{}", serde_json::to_string(&timing)?);
        return Ok(());
    }

    let is_asked = |trial: &Trial| arguments.is_empty() || arguments.iter().any(|name| trial.name.contains(name));
    println!("{}", table::HEADING);
    for (index, trial) in TRIALS.iter().enumerate().filter(|(_, trial)| is_asked(trial)) {
        let setups = trial.setups.iter().enumerate().filter(|(_, setup)| setup.is_available());
        let timings = setups.map(|(place, &setup)| Ok((setup, typical(|| command(index, place))?)));
        print!("{}", table::rows(trial.name, &timings.collect::<Result<Vec<_>, Box<dyn Error>>>()?));
    }
    Ok(())
}

/// A built-in case, or one grown tenfold as `NAME:years` or `NAME:buses`.
fn case(name: &str) -> Result<Case, String> {
    let (base, growth) = name.split_once(':').unwrap_or((name, ""));
    let case = Case::built_in(base).ok_or(format!("{base} is not a built-in case"))?;
    Ok(match growth {
        "years" => growth::in_years(case),
        "buses" => growth::in_buses(&case),
        _ => case,
    })
}

fn command(trial: usize, setup: usize) -> std::io::Result<Command> {
    let mut command;
    if TRIALS[trial].setups[setup] == Setup::Chromium {
        command = Command::new("node");
        command.args(["benches/speed/chromium.js", TRIALS[trial].name]);
        command.args(TRIALS[trial].time_limit.map(|seconds| seconds.to_string()));
    } else {
        command = Command::new(std::env::current_exe()?);
        command.args([ONE_RUN, &trial.to_string(), &setup.to_string()]);
    }
    Ok(command)
}

fn typical(command: impl Fn() -> std::io::Result<Command>) -> Result<Timing, Box<dyn Error>> {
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
