//! The papers that a teacher has collected, and their marks so far.

use leptos::prelude::*;

use super::storage::{load, save};
use crate::app::state::{App, Errand};
use crate::teaching::stored::{self, Stored};
use crate::teaching::{Gradebook, Marker, Paper, Work};
use crate::worker::client::Workers;

/// Only the papers are kept between visits; the marks are made afresh.
#[derive(Clone, Copy)]
pub struct Pile {
    app: App,
    /// Where each came from, and its JSON.
    pub papers: RwSignal<Vec<(String, String)>>,
    /// What could not be read of the last batch, and why.
    pub refused: RwSignal<Vec<String>>,
    pub book: RwSignal<Gradebook>,
    /// How many rows the book will have when all is marked.
    pub expected: RwSignal<usize>,
    pub errand: Errand,
}

impl Pile {
    pub fn new(app: App) -> Self {
        let papers = RwSignal::new(load(stored::PILE).unwrap_or_default().papers);
        let (refused, book, expected, errand) = Default::default();
        Self { app, papers, refused, book, expected, errand }
    }

    /// Takes the papers in these named texts, but none twice.
    pub fn add(self, texts: Vec<(String, String)>) {
        let (mut found, mut refused) = (Vec::new(), Vec::new());
        for (name, text) in texts {
            let papers = Paper::all_in(&text);
            if papers.is_empty() {
                refused.push(format!("{name}: it holds no hand-in."));
            }
            let is_list = papers.len() > 1;
            for (number, paper) in (1..).zip(papers) {
                let source = if is_list { format!("{name}, link {number}") } else { name.clone() };
                match paper {
                    Ok(paper) => found.push((source, paper.to_json())),
                    Err(faults) => refused.push(format!("{source}: {faults}")),
                }
            }
        }
        self.refused.set(refused);
        // Each link from the teacher's mail opens in a tab of its own, and adds to the same pile.
        let mut papers = self.papers.get_untracked();
        for paper in load(stored::PILE).unwrap_or_default().papers.into_iter().chain(found) {
            if papers.iter().all(|(_, json)| *json != paper.1) {
                papers.push(paper);
            }
        }
        self.keep(papers);
    }

    pub fn clear(self) {
        self.refused.set(Vec::new());
        self.book.set(Gradebook::default());
        self.keep(Vec::new());
    }

    fn keep(self, papers: Vec<(String, String)>) {
        save(self.app, stored::PILE, Stored { papers: papers.clone(), ..Stored::default() });
        self.papers.set(papers);
    }

    /// Marks what has not been marked yet. Papers are only ever added at the end.
    pub fn mark(self) {
        let (mut originals, mut waiting) = (Vec::new(), Vec::<(String, String, Work)>::new());
        for (source, json) in self.papers.get_untracked() {
            match Paper::from_json(&json) {
                Ok(Paper::Exercise(assignment)) => originals.push(assignment),
                Ok(Paper::HandIn(hand_in)) => {
                    waiting
                        .extend(hand_in.work.into_iter().map(|work| (source.clone(), hand_in.student.clone(), work)));
                }
                Err(faults) => self.refused.write().push(format!("{source}: {faults}")),
            }
        }
        self.expected.set(waiting.len());
        self.book.write().originals = originals;
        let done = self.book.read_untracked().rows.len();
        self.errand.start(async move {
            let mut marker = Marker::new(Workers);
            for (source, student, work) in waiting.into_iter().skip(done) {
                let graded = marker.grade(source, student, work).await;
                self.book.write().rows.push(graded);
            }
        });
    }
}
