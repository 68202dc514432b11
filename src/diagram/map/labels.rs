//! Labels that give way rather than overlap.

use crate::diagram::layer::{TEXT_HEIGHT, text_width};
use crate::diagram::{Anchor, Point, Rect, Text};

/// More than fit on any screen.
const MOST_LABELS: usize = 400;

/// Who gets room first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Build,
    Alarm,
    Bus,
    Unit,
    Flow,
}

struct Wish {
    rank: Rank,
    class: &'static str,
    words: String,
    /// Best first: a point that the label touches, and the direction in which it lies from there.
    places: Vec<(Point, Point)>,
}

pub(super) struct Labels {
    view: Rect,
    wishes: Vec<Wish>,
    /// Symbols, and the labels placed so far.
    taken: Vec<Rect>,
    /// Lines, which a label covers only if it must.
    busy: Vec<Rect>,
}

impl Labels {
    pub(super) fn new(view: Rect) -> Self {
        Self { view, wishes: Vec::new(), taken: Vec::new(), busy: Vec::new() }
    }

    pub(super) fn ask(&mut self, rank: Rank, class: &'static str, words: String, places: Vec<(Point, Point)>) {
        self.wishes.push(Wish { rank, class, words, places });
    }

    pub(super) fn avoid(&mut self, symbol: Rect) {
        self.taken.push(symbol);
    }

    pub(super) fn rather_avoid(&mut self, stroke: Rect) {
        if self.view.meets(stroke) && self.busy.len() < 10 * MOST_LABELS {
            self.busy.push(stroke);
        }
    }

    /// The labels for which there is room.
    pub(super) fn placed(mut self) -> Vec<Text> {
        self.wishes.sort_by_key(|wish| wish.rank);
        let mut texts = Vec::new();
        for Wish { rank, class, words, places } in self.wishes.into_iter().take(MOST_LABELS) {
            let half = Point::new(text_width(&words), TEXT_HEIGHT) * 0.5;
            let boxes = || places.iter().map(|(touch, way)| Rect::around(*touch + offset(*way, half), half));
            let inside = |room: &Rect| self.view.contains(room.min) && self.view.contains(room.max);
            let clear_of = |others: &[Rect], room: &Rect| !others.iter().any(|other| other.meets(*room));
            let free = || boxes().filter(|room| inside(room) && clear_of(&self.taken, room));
            let room = free().find(|room| clear_of(&self.busy, room)).or_else(|| free().next());
            // What is built matters more than the symbols under its label.
            let texts_so_far: Vec<_> =
                if rank == Rank::Build { texts.iter().map(Text::bounds).collect() } else { Vec::new() };
            let forced = || boxes().find(|room| rank == Rank::Build && inside(room) && clear_of(&texts_so_far, room));
            if let Some(room) = room.or_else(forced) {
                self.taken.push(room.grown(1.0));
                texts.push(Text { class, at: room.centre(), anchor: Anchor::Middle, words });
            }
        }
        texts
    }
}

/// From a point to the centre of a box that lies `way` from it and just touches its tangent.
fn offset(way: Point, half: Point) -> Point {
    let lean = |part: f64| (part * 2.5).clamp(-1.0, 1.0);
    Point::new(lean(way.x) * half.x, lean(way.y) * half.y)
}
