//! What is timed.

use std::error::Error;
use std::path::Path;

use gridwright::Case;
use gridwright::formats::study::Outline;
use gridwright::formats::{built_in, import};

use crate::growth;
use crate::timing::Setup::{self, Chromium, DispatchOnHighs, Native, OneThread, PaperOnHighs, Proof, WarmChromium};

/// A case, and how it is run.
pub struct Trial {
    /// A built-in case or a PGLib network, and after a colon what is made of it.
    pub name: String,
    /// In seconds.
    pub time_limit: Option<f64>,
    pub setups: &'static [Setup],
}

/// Garver's years, Γ of generation and of demand, budget in millions (0 for none), and growth as a multiple of its own.
const SPREAD: [&str; 13] = [
    "25 2 2 40 1",
    "10 2 2 40 1",
    "5 1 1 40 1",
    "25 1 2 40 1",
    "25 0 0 40 1",
    "25 3 5 40 1",
    "25 2 2 20 1",
    "10 1 3 25 1",
    "15 2 1 30 2",
    "25 1 1 0 1",
    "25 2 2 40 0.3",
    "20 2 3 15 2",
    // The slowest of twenty random settings with a tight budget.
    "25 1 1 17 1.5",
];

pub fn all() -> Vec<Trial> {
    let fixed: &[(&str, Option<f64>, &[Setup])] = &[
        ("garver", None, &[Native, OneThread, Chromium, WarmChromium, PaperOnHighs]),
        ("garver-tight-budget", None, &[Native, Chromium, WarmChromium]),
        ("rts24", None, &[Native, Chromium, WarmChromium]),
        ("ieee118", None, &[Native, OneThread, Proof, Chromium, WarmChromium, PaperOnHighs]),
        ("brazil46", None, &[Native, OneThread, Chromium, WarmChromium, PaperOnHighs]),
        ("rts24-open", Some(60.0), &[Native]),
        ("ieee118-stressed", Some(60.0), &[Native]),
        ("north-germany", Some(30.0), &[Native, Chromium]),
        ("north-germany:hours", None, &[Native]),
        ("pglib118_ieee:study", None, &[Native, Chromium, WarmChromium]),
        ("pglib300_ieee:study", Some(60.0), &[Native]),
        ("pglib1354_pegase:study", Some(60.0), &[Native]),
        ("pglib1354_pegase", None, &[OneThread, DispatchOnHighs]),
        ("pglib2869_pegase", None, &[OneThread, DispatchOnHighs]),
        ("pglib6468_rte", None, &[OneThread, DispatchOnHighs]),
        ("pglib9241_pegase", None, &[OneThread, DispatchOnHighs]),
        ("garver:years", Some(60.0), &[Native]),
        ("ieee118:buses", Some(60.0), &[Native]),
        ("north-germany:conditions", Some(60.0), &[Native]),
    ];
    let spread = SPREAD.iter().map(|settings| {
        // The baseline takes minutes on the longer horizons.
        let is_short = settings.starts_with("5 ") || settings.starts_with("10 ");
        let setups: &[Setup] = if is_short { &[Native, OneThread, PaperOnHighs] } else { &[Native] };
        Trial { name: format!("garver:spread {settings}"), time_limit: Some(120.0), setups }
    });
    fixed
        .iter()
        .map(|&(name, time_limit, setups)| Trial { name: name.into(), time_limit, setups })
        .chain(spread)
        .collect()
}

impl Trial {
    pub fn case(&self) -> Result<Case, Box<dyn Error>> {
        let (base, variant) = self.name.split_once(':').unwrap_or((&self.name, ""));
        let mut case = match base.strip_prefix("pglib") {
            Some(network) => {
                let path = Path::new(&std::env::var("PGLIB")?).join(format!("pglib_opf_case{network}.m"));
                import::read_case("network.m", &std::fs::read(path)?)?.case
            }
            None => Case::built_in(base).ok_or("no such built-in case")?,
        };
        match variant.split(' ').collect::<Vec<_>>()[..] {
            ["years"] => case = growth::in_years(case),
            ["buses"] => case = growth::in_buses(&case),
            ["conditions"] => case = growth::in_conditions(by_the_hour(&case)?, case.conditions.len()),
            ["hours"] => case = growth::first_year(by_the_hour(&case)?),
            ["study"] => Outline::default().apply(&mut case),
            ["spread", years, generation, demand, budget, growth] => {
                let (study, growth) = (&mut case.study, growth.parse::<f64>()?);
                (study.years, study.gamma_generation, study.gamma_demand) =
                    (years.parse()?, generation.parse()?, demand.parse()?);
                study.budget = Some(1e6 * budget.parse::<f64>()?).filter(|&budget| budget > 0.0);
                (study.generation_growth, study.demand_growth) =
                    (growth * study.generation_growth, growth * study.demand_growth);
            }
            _ => {}
        }
        Ok(case)
    }
}

fn by_the_hour(case: &Case) -> Result<Case, Box<dyn Error>> {
    let hours = built_in::table("north-germany-hours").ok_or("no such built-in table")?;
    Ok(import::read_table(case, None, "hours.csv", hours.as_bytes())?.case)
}
