//! The way that a line takes across the map.

use crate::diagram::Point;
use crate::diagram::geometry::polygon;

/// A gentle arc between two buses: a parabola whose middle lies `bow` pixels aside.
#[derive(Clone, Copy)]
pub(super) struct Route {
    from: Point,
    to: Point,
    bow: f64,
}

impl Route {
    /// Straight, unless that would pass within `clearance` of one of `buses` and seem to stop there.
    pub(super) fn avoiding(from: Point, to: Point, buses: impl Iterator<Item = Point>, clearance: f64) -> Self {
        let straight = Self { from, to, bow: 0.0 };
        let (length, aside) = (straight.length(), straight.aside());
        let along = (to - from) * (1.0 / (length * length));
        let bows = buses.filter_map(|bus| {
            let (share, offset) = ((bus - from).dot(along), (bus - from).dot(aside));
            let is_in_the_way = (0.1..0.9).contains(&share) && offset.abs() < clearance;
            is_in_the_way.then(|| (offset - clearance.copysign(offset)) / (4.0 * share * (1.0 - share)))
        });
        let bow = bows.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        Self { bow: bow.min(length / 5.0).max(-length / 5.0), ..straight }
    }

    pub(super) fn aside(self) -> Point {
        (self.to - self.from).unit().normal()
    }

    pub(super) fn at(self, share: f64) -> Point {
        self.from + (self.to - self.from) * share + self.aside() * (4.0 * self.bow * share * (1.0 - share))
    }

    pub(super) fn direction(self, share: f64) -> Point {
        (self.to - self.from + self.aside() * (4.0 * self.bow * (1.0 - 2.0 * share))).unit()
    }

    pub(super) fn shifted(self, offset: f64) -> Self {
        Self { from: self.from + self.aside() * offset, to: self.to + self.aside() * offset, ..self }
    }

    pub(super) fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, bow: -self.bow }
    }

    pub(super) fn length(self) -> f64 {
        (self.to - self.from).length()
    }

    pub(super) fn path(self) -> String {
        format!("M{}Q{} {}", self.from, self.at(0.5) + self.aside() * self.bow, self.to)
    }

    pub(super) fn band(self, half_width: f64) -> String {
        let edge = |side: f64, shares: [f64; 5]| shares.map(|share| self.shifted(side * half_width).at(share));
        polygon(&[edge(1.0, [0.0, 0.25, 0.5, 0.75, 1.0]), edge(-1.0, [1.0, 0.75, 0.5, 0.25, 0.0])].concat())
    }
}
