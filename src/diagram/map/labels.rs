//! Labels that give way rather than overlap.

use crate::diagram::geometry::pill;
use crate::diagram::layer::{TEXT_HEIGHT, text_width};
use crate::diagram::{Anchor, Layer, Point, Rect};
use crate::order::SortByNumber;

/// More than fit on any screen.
const MOST_LABELS: usize = 400;
/// From a tag's words to its rim.
const TAG_PADDING: Point = Point::new(5.0, 3.5);

/// Who gets room first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Build,
    Alarm,
    OtherBuild,
    Bus,
    Unit,
    Flow,
}

/// A point that a label touches, and the direction in which it lies from there.
pub(super) type Place = (Point, Point);

struct Wish {
    rank: Rank,
    class: &'static str,
    /// The class of the pill behind it, if it is a tag.
    pill: Option<&'static str>,
    /// Ways to say it, the fullest first.
    wordings: Vec<String>,
    /// The best first.
    places: Vec<Place>,
}

pub(super) struct Labels {
    view: Rect,
    wishes: Vec<Wish>,
    symbols: Vec<Rect>,
    /// Bits of lines, which a label covers only if it must.
    strokes: Vec<Rect>,
}

impl Labels {
    pub(super) fn new(view: Rect) -> Self {
        Self { view, wishes: Vec::new(), symbols: Vec::new(), strokes: Vec::new() }
    }

    pub(super) fn ask(&mut self, rank: Rank, class: &'static str, wordings: Vec<String>, places: Vec<Place>) {
        self.wishes.push(Wish { rank, class, pill: None, wordings, places });
    }

    /// Asks for words of one class on a pill of another.
    pub(super) fn tag(
        &mut self,
        rank: Rank,
        [class, pill]: [&'static str; 2],
        wordings: Vec<String>,
        places: Vec<Place>,
    ) {
        self.wishes.push(Wish { rank, class, pill: Some(pill), wordings, places });
    }

    pub(super) fn avoid(&mut self, symbol: Rect) {
        self.symbols.push(symbol);
    }

    pub(super) fn rather_avoid(&mut self, stroke: Rect) {
        if self.view.meets(stroke) && self.strokes.len() < 10 * MOST_LABELS {
            self.strokes.push(stroke);
        }
    }

    /// Writes the labels for which there is room.
    pub(super) fn write_on(mut self, layer: &mut Layer) {
        self.wishes.sort_ascending(|wish| f64::from(wish.rank as u8));
        let mut written = Vec::new();
        for wish in self.wishes.iter().take(MOST_LABELS) {
            let Some((words, room)) = self.room_for(wish, &written) else { continue };
            written.push(room.grown(1.0));
            if let Some(class) = wish.pill {
                layer.draw(class, pill(room));
            }
            layer.write(wish.class, room.centre(), Anchor::Middle, words);
        }
    }

    /// `room` moved sideways, by a third of its width at most, so that the view's edge does not cut it.
    fn slid_into_view(&self, room: Rect) -> Rect {
        let needed = (self.view.min.x + 2.0 - room.min.x).max(0.0) + (self.view.max.x - 2.0 - room.max.x).min(0.0);
        let most = room.size().x / 3.0;
        Rect::around(room.centre() + Point::new(needed.clamp(-most, most), 0.0), room.size() * 0.5)
    }

    fn room_for<'a>(&self, wish: &'a Wish, written: &[Rect]) -> Option<(&'a String, Rect)> {
        let meetings = |others: &[Rect], room: Rect| others.iter().filter(|other| other.meets(room)).count();
        let mut best = None;
        for (words, room) in wish.rooms() {
            let room = self.slid_into_view(room);
            if !self.view.contains(room.min) || !self.view.contains(room.max) || meetings(written, room) > 0 {
                continue;
            }
            // What is built matters more than a symbol under its tag.
            let hidden = meetings(&self.symbols, room);
            if hidden > 0 && !matches!(wish.rank, Rank::Build | Rank::OtherBuild) {
                continue;
            }
            let harm = (hidden, meetings(&self.strokes, room));
            if harm == (0, 0) {
                return Some((words, room));
            }
            // A flow written across a line would seem to be that line's.
            if wish.rank != Rank::Flow && best.is_none_or(|(least, _)| harm < least) {
                best = Some((harm, (words, room)));
            }
        }
        best.map(|(_, found)| found)
    }
}

impl Wish {
    fn rooms(&self) -> impl Iterator<Item = (&String, Rect)> {
        let padding = if self.pill.is_some() { TAG_PADDING } else { Point::default() };
        self.wordings.iter().flat_map(move |words| {
            let half = Point::new(text_width(words), TEXT_HEIGHT) * 0.5 + padding;
            self.places.iter().map(move |(touch, way)| (words, Rect::around(*touch + offset(*way, half), half)))
        })
    }
}

/// From a point to the centre of a box that lies `way` from it and just touches its tangent.
fn offset(way: Point, half: Point) -> Point {
    let lean = |part: f64| (part * 2.5).clamp(-1.0, 1.0);
    Point::new(lean(way.x) * half.x, lean(way.y) * half.y)
}
