//! Corridors and their circuits.

use std::collections::BTreeMap;

use super::labels::Rank;
use super::scene::TRACE;
use super::{Canvas, Corridor, Spot, Target};
use crate::case::Line;
use crate::diagram::geometry::{arrowhead, diamond, polygon};
use crate::diagram::layer::shortened;
use crate::diagram::numbers::megawatts;
use crate::diagram::{Point, Rect};

/// Of each age of circuit on a line; the tooltip has the true count.
const MOST_STRANDS: u32 = 5;

/// The classes of a circuit and of its arrow, by loading, with the legend's words.
pub(super) const LOADINGS: [(&str, &str, &str); 4] = [
    ("circuit light", "arrow light", "Under 50% loaded"),
    ("circuit medium", "arrow medium", "50–80%"),
    ("circuit heavy", "arrow heavy", "Over 80%"),
    ("circuit full", "arrow full", "At its limit"),
];

/// A gentle arc between two buses: a parabola whose middle lies `bow` pixels aside.
#[derive(Clone, Copy)]
struct Route {
    from: Point,
    to: Point,
    bow: f64,
}

impl Route {
    fn aside(self) -> Point {
        (self.to - self.from).unit().normal()
    }

    fn at(self, share: f64) -> Point {
        self.from + (self.to - self.from) * share + self.aside() * (4.0 * self.bow * share * (1.0 - share))
    }

    fn direction(self, share: f64) -> Point {
        (self.to - self.from + self.aside() * (4.0 * self.bow * (1.0 - 2.0 * share))).unit()
    }

    fn shifted(self, offset: f64) -> Self {
        Self { from: self.from + self.aside() * offset, to: self.to + self.aside() * offset, ..self }
    }

    fn length(self) -> f64 {
        (self.to - self.from).length()
    }

    fn path(self) -> String {
        format!("M{}Q{} {}", self.from, self.at(0.5) + self.aside() * self.bow, self.to)
    }

    fn band(self, half_width: f64) -> String {
        let edge = |side: f64, shares: [f64; 5]| shares.map(|share| self.shifted(side * half_width).at(share));
        polygon(&[edge(1.0, [0.0, 0.25, 0.5, 0.75, 1.0]), edge(-1.0, [1.0, 0.75, 0.5, 0.25, 0.0])].concat())
    }
}

impl Canvas<'_> {
    pub(super) fn draw_lines(&mut self) {
        let scene = self.scene;
        let mut bundles = BTreeMap::<_, Vec<_>>::new();
        for (index, (from, to)) in self.lines.iter().filter_map(|index| Some((*index, self.ends[*index]?))) {
            let line = &scene.case.lines[index];
            bundles.entry((from.min(to), from.max(to))).or_default().push((line, scene.corridor(line), from > to));
        }
        let mut built_spots = Vec::new();
        for (ends, bundle) in bundles {
            let route = self.route(ends);
            let mut offset = -bundle.iter().map(|(_, corridor, _)| self.width(*corridor)).sum::<f64>() / 2.0;
            let margin = if bundle.len() == 1 { 2.0 + 4.0 * self.drawing.scale } else { 0.0 };
            for (line, corridor, is_reversed) in bundle {
                let width = self.width(corridor);
                let lane = route.shifted(offset + width / 2.0);
                offset += width;
                self.draw_circuits(lane, corridor);
                if self.drawing.is_overview {
                    continue;
                }
                let outline = lane.band(width / 2.0 + margin);
                let spot = Spot { target: Target::Line(line.id.clone()), outline, centre: lane.at(0.5) };
                if corridor.circuits() == 0 {
                    self.drawing.spots.push(spot);
                } else {
                    built_spots.push(spot);
                    self.draw_arrow(lane, corridor, is_reversed);
                    self.label_line(lane, line, corridor);
                }
            }
        }
        self.drawing.spots.append(&mut built_spots);
    }

    /// Straight, unless that would run through another bus and seem to stop there.
    fn route(&self, (from, to): (usize, usize)) -> Route {
        let straight = Route { from: self.pixels[from], to: self.pixels[to], bow: 0.0 };
        let (length, aside) = (straight.length(), straight.aside());
        let along = (straight.to - straight.from) * (1.0 / (length * length));
        let clearance = self.bus_radius() + 2.0 + 8.0 * self.drawing.scale;
        let others = if self.drawing.is_overview { &[] } else { self.buses.as_slice() };
        let bows = others.iter().filter_map(|bus| {
            let place = self.pixels[*bus] - straight.from;
            let (share, offset) = (place.dot(along), place.dot(aside));
            let is_in_the_way = (0.1..0.9).contains(&share) && offset.abs() < clearance;
            is_in_the_way.then(|| (offset - clearance.copysign(offset)) / (4.0 * share * (1.0 - share)))
        });
        let bow = bows.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
        Route { bow: bow.min(length / 5.0).max(-length / 5.0), ..straight }
    }

    fn pitch(&self) -> f64 {
        1.8 + 5.2 * self.drawing.scale
    }

    fn width(&self, corridor: Corridor) -> f64 {
        self.pitch() * strands(corridor).count().max(1) as f64
    }

    fn draw_circuits(&mut self, lane: Route, corridor: Corridor) {
        let (pitch, width, pin_radius) = (self.pitch(), self.width(corridor), 3.2 + 3.0 * self.drawing.scale);
        let layer = &mut self.drawing.layer;
        if corridor.circuits() == 0 {
            layer.draw("corridor", lane.path());
        }
        let pins = strands(corridor).flatten().count() as f64;
        let mut pinned = 0.0;
        for (index, age) in strands(corridor).enumerate() {
            let strand = lane.shifted((index as f64 + 0.5) * pitch - width / 2.0);
            layer.draw(loading_band(corridor).map_or("circuit idle", |band| LOADINGS[band].0), strand.path());
            if let Some((halo, pin)) = age {
                // Pins are wider than strands, so they stand in echelon.
                let stagger = (pinned - (pins - 1.0) / 2.0) * 2.0 * pin_radius / lane.length().max(1.0);
                layer.draw(halo, strand.path());
                layer.draw(pin, diamond(strand.at((0.5 + stagger).clamp(0.2, 0.8)), pin_radius));
                pinned += 1.0;
            }
        }
    }

    fn draw_arrow(&mut self, lane: Route, corridor: Corridor, is_reversed: bool) {
        let (Some(flow), Some(band)) = (corridor.flow, loading_band(corridor)) else { return };
        let size = (2.6 + 4.4 * self.drawing.scale).max(self.width(corridor) * 0.62).min(13.0);
        if flow.abs() < TRACE || lane.length() < 2.0 * self.bus_radius() + 4.0 * size {
            return;
        }
        // Past the pins, if there are any, and on the side of the bus that receives.
        let onward = if (flow > 0.0) == is_reversed { -1.0 } else { 1.0 };
        let share = 0.5 + onward * if corridor.circuits() > corridor.existing { 0.24 } else { 0.06 };
        self.drawing.layer.draw(LOADINGS[band].1, arrowhead(lane.at(share), lane.direction(share) * onward, size));
    }

    fn label_line(&mut self, lane: Route, line: &Line, corridor: Corridor) {
        let reach = self.width(corridor) / 2.0 + 3.0 + 3.0 * self.drawing.scale;
        let beside = |shares: &[f64]| {
            let side = |share: f64, sign: f64| (lane.at(share) + lane.aside() * (sign * reach), lane.aside() * sign);
            shares.iter().flat_map(|share| [side(*share, -1.0), side(*share, 1.0)]).collect()
        };
        if corridor.fresh > 0 {
            let words = format!("+{} on {}", corridor.fresh, shortened(&line.id, 14));
            self.labels.ask(Rank::Build, "label fresh", words, beside(&[0.5, 0.35, 0.65, 0.2, 0.8]));
        }
        match corridor.flow.map(f64::abs) {
            Some(flow) if corridor.is_full() && self.has_ids_inside() => {
                let words = if self.is_roomy() { format!("{}, full", whole_megawatts(flow)) } else { "full".into() };
                self.labels.ask(Rank::Alarm, "label alarm", words, beside(&[0.5, 0.35, 0.65]));
            }
            Some(flow) if self.is_roomy() => {
                self.labels.ask(Rank::Flow, "label quiet", whole_megawatts(flow), beside(&[0.5, 0.35, 0.65]));
            }
            _ => {}
        }
        if self.has_ids_inside() {
            let half = Point::new(1.0, 1.0) * (self.width(corridor) / 2.0);
            let steps = (lane.length() / 9.0).clamp(1.0, 80.0) as u32;
            for step in 0..=steps {
                self.labels.rather_avoid(Rect::around(lane.at(f64::from(step) / f64::from(steps)), half * 0.7));
            }
        }
    }
}

/// One item for each circuit drawn: for an added one, the classes of its halo and its pin.
fn strands(corridor: Corridor) -> impl Iterator<Item = Option<(&'static str, &'static str)>> {
    let ages = [
        (corridor.existing, None),
        (corridor.earlier, Some(("halo earlier", "pin earlier"))),
        (corridor.fresh, Some(("halo fresh", "pin fresh"))),
    ];
    ages.into_iter().flat_map(|(count, age)| std::iter::repeat_n(age, count.min(MOST_STRANDS) as usize))
}

/// An index into [`LOADINGS`], if the flow is known.
fn loading_band(corridor: Corridor) -> Option<usize> {
    let loading = corridor.loading().unwrap_or(0.0);
    corridor.flow.map(|_| usize::from(loading >= 0.5) + usize::from(loading > 0.8) + usize::from(corridor.is_full()))
}

pub(super) fn whole_megawatts(value: f64) -> String {
    megawatts(if value.abs() >= 10.0 { value.round() } else { value })
}
