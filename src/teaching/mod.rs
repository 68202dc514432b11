//! Exercises as data, their marking by the engine, hand-ins, and the glossary.

mod address;
mod assignment;
pub mod built_in;
mod check;
mod examiner;
mod exercise;
pub mod glossary;
mod gradebook;
mod key;
mod mark;
mod paper;
pub mod planner;
pub mod prose;
pub mod steps;
pub mod stored;
mod totals;
pub mod wording;

pub use assignment::{Assignment, HandIn, Work};
pub use check::{LONGEST_TEXT, MOST_QUESTIONS};
pub use examiner::{Engine, Examiner, Reading};
pub use exercise::{Ask, Control, Exercise, Figure, Measure, Question, Run, Tool};
pub use gradebook::{Gradebook, Graded, Marker};
pub use key::Key;
pub use mark::{Answer, Mark, Score, Verdict};
pub use paper::Paper;
pub use totals::Totals;
