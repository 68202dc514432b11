//! All that a run has learnt about each year: its bad scenarios, and the networks that were priced.

use std::collections::BTreeMap;

use super::Price;
use super::horizon::Stage;
use crate::case::{Grid, Network, Scenario};

/// The most scenarios of a year that a search starts from.
const REMEMBERED: usize = 10;
/// The scenarios that a year borrows from each of its neighbours.
const BORROWED: usize = 2;

/// One book for each year.
pub struct Ledger<'a> {
    grid: &'a Grid,
    books: Vec<Book>,
}

#[derive(Clone, Default)]
struct Book {
    /// Those that were the worst for some network, latest first.
    scenarios: Vec<Scenario>,
    prices: BTreeMap<Network, Price>,
}

impl<'a> Ledger<'a> {
    pub fn new(grid: &'a Grid) -> Self {
        Self { grid, books: vec![Book::default(); grid.years.len()] }
    }

    pub fn record(&mut self, year: usize, network: Network, price: Price) {
        let book = &mut self.books[year];
        book.scenarios.retain(|scenario| *scenario != price.worst.scenario);
        book.scenarios.insert(0, price.worst.scenario.clone());
        book.scenarios.truncate(REMEMBERED);
        book.prices.entry(network).and_modify(|known| known.merge(price.clone())).or_insert(price);
    }

    pub fn lower_ceiling(&mut self, year: usize, network: &[u8], ceiling: f64) {
        if let Some(price) = self.books[year].prices.get_mut(network) {
            price.lower_ceiling(ceiling);
        }
    }

    pub fn price(&self, year: usize, network: &[u8]) -> Option<&Price> {
        self.books[year].prices.get(network)
    }

    /// The stage's cost on `network` with its worst case as found; infinite if not allowed or not priced.
    pub fn cost(&self, stage: &Stage, network: &[u8]) -> f64 {
        let operation = self.price(stage.year, network).map_or(f64::INFINITY, |price| price.worst.value());
        stage.cost(self.grid.investment(network), operation)
    }

    /// Every network that was priced for the stage's year, with its investment and its cost to the stage.
    pub fn priced(&self, stage: &Stage) -> impl Iterator<Item = (&Network, f64, f64)> {
        self.books[stage.year].prices.iter().map(|(network, price)| {
            let investment = self.grid.investment(network);
            (network, investment, stage.cost(investment, price.worst.value()))
        })
    }

    /// Where a search of `year` should start: a scenario says who deviates, so it carries across years.
    pub fn scenarios(&self, year: usize) -> Vec<Scenario> {
        let neighbours =
            [year.checked_sub(1), Some(year + 1)].into_iter().flatten().filter_map(|year| self.books.get(year));
        let borrowed = neighbours.flat_map(|book| book.scenarios.iter().take(BORROWED));
        let mut scenarios = self.books[year].scenarios.clone();
        for scenario in borrowed.map(|scenario| self.grid.years[year].adopt(scenario)) {
            if !scenarios.contains(&scenario) {
                scenarios.push(scenario);
            }
        }
        scenarios
    }
}
