//! Corridors and their circuits.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::labels::{Place, Rank};
use super::route::Route;
use super::scene::TRACE;
use super::{Canvas, Corridor, Spot, Target};
use crate::case::Line;
use crate::diagram::geometry::{arrowhead, diamond};
use crate::diagram::{Point, Rect};
use crate::numbers::whole_megawatts;

/// Of each age of circuit on a line; the tooltip has the true count.
const MOST_STRANDS: u32 = 5;

/// The classes of a circuit and of its arrow, by loading, with the legend's words.
pub(super) const LOADINGS: [(&str, &str, &str); 4] = [
    ("circuit light", "arrow light", "Under 50% loaded"),
    ("circuit medium", "arrow medium", "50–80%"),
    ("circuit heavy", "arrow heavy", "Over 80%"),
    ("circuit full", "arrow full", "At its limit"),
];

/// The classes of the beads that run along a line while the years play, by loading.
const BEADS: [&str; 4] = ["beads light", "beads medium", "beads heavy", "beads full"];

/// With more builds than this, only those of the year on show are tagged.
const MOST_TAGS: usize = 24;

/// When a circuit comes into service, seen from the year on show.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Age {
    Existing,
    Earlier,
    Fresh,
    Later,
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
                if strands(corridor).next().is_none() {
                    self.drawing.spots.push(spot);
                } else {
                    built_spots.push(spot);
                    self.draw_arrow(lane, corridor, is_reversed);
                    self.tag_builds(lane, line, corridor);
                    self.label_flow(lane, corridor);
                    self.keep_labels_off(lane, corridor);
                }
            }
        }
        self.drawing.spots.append(&mut built_spots);
    }

    fn route(&self, (from, to): (usize, usize)) -> Route {
        let others = if self.drawing.is_overview { &[] } else { self.buses.as_slice() };
        let clearance = self.bus_radius() + 2.0 + 8.0 * self.drawing.scale;
        Route::avoiding(self.pixels[from], self.pixels[to], others.iter().map(|bus| self.pixels[*bus]), clearance)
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
        if strands(corridor).next().is_none() {
            layer.draw("corridor", lane.path());
        }
        let circuit = loading_band(corridor).map_or("circuit idle", |band| LOADINGS[band].0);
        // Pins are wider than strands, so they stand in echelon.
        let mut place_in_echelon = (1.0 - strands(corridor).filter(|age| *age != Age::Existing).count() as f64) / 2.0;
        for (index, age) in strands(corridor).enumerate() {
            let strand = lane.shifted((index as f64 + 0.5) * pitch - width / 2.0);
            let (strokes, pin): (&[_], _) = match age {
                Age::Existing => (&[circuit], None),
                Age::Earlier => (&[circuit, "halo earlier"], Some("pin earlier")),
                Age::Fresh => (&[circuit, "halo fresh"], Some("pin fresh")),
                Age::Later => (&["planned"], Some("pin later")),
            };
            strokes.iter().for_each(|class| layer.draw(class, strand.path()));
            if let Some(pin) = pin {
                let share = 0.5 + place_in_echelon * 1.7 * pin_radius / lane.length().max(1.0);
                layer.draw(pin, diamond(strand.at(share.clamp(0.2, 0.8)), pin_radius));
                place_in_echelon += 1.0;
            }
        }
    }

    fn draw_arrow(&mut self, lane: Route, corridor: Corridor, is_reversed: bool) {
        let (Some(flow), Some(band)) = (corridor.flow, loading_band(corridor)) else { return };
        let size = (2.6 + 4.4 * self.drawing.scale).max(self.width(corridor) * 0.62).min(13.0);
        if flow.abs() < TRACE || lane.length() < 2.0 * self.bus_radius() + 4.0 * size {
            return;
        }
        let onward = if (flow > 0.0) == is_reversed { -1.0 } else { 1.0 };
        self.drawing.layer.draw(BEADS[band], if onward > 0.0 { lane } else { lane.reversed() }.path());
        // Past the pins, if there are any, and on the side of the bus that receives.
        let share =
            0.5 + onward * if corridor.circuits() > corridor.existing || corridor.later > 0 { 0.24 } else { 0.06 };
        self.drawing.layer.draw(LOADINGS[band].1, arrowhead(lane.at(share), lane.direction(share) * onward, size));
    }

    /// Places on both sides of `lane`, from its middle outwards.
    fn beside(&self, lane: Route, corridor: Corridor) -> Vec<Place> {
        let reach = self.width(corridor) / 2.0 + 3.0 + 3.0 * self.drawing.scale;
        let side = |share: f64, sign: f64| (lane.at(share) + lane.aside() * (sign * reach), lane.aside() * sign);
        [0.5, 0.38, 0.62, 0.26, 0.74].into_iter().flat_map(|share| [side(share, -1.0), side(share, 1.0)]).collect()
    }

    fn tag_builds(&mut self, lane: Route, line: &Line, corridor: Corridor) {
        let scene = self.scene;
        for &(year, circuits) in scene.builds(line) {
            let (rank, classes) = match year.cmp(&scene.year) {
                Ordering::Equal => (Rank::Build, ["tag fresh", "pill fresh"]),
                _ if scene.build_count() > MOST_TAGS => continue,
                Ordering::Less => (Rank::OtherBuild, ["tag", "pill earlier"]),
                Ordering::Greater => (Rank::OtherBuild, ["tag", "pill later"]),
            };
            let words = match rank {
                _ if scene.case.study.years == 1 => format!("+{circuits}"),
                _ if self.is_roomy() => format!("+{circuits} in year {year}"),
                Rank::Build => format!("+{circuits}"),
                _ if self.has_ids_inside() => format!("year {year}"),
                _ => continue,
            };
            self.labels.tag(rank, classes, vec![words], self.beside(lane, corridor));
        }
    }

    fn label_flow(&mut self, lane: Route, corridor: Corridor) {
        let Some(flow) = corridor.flow.filter(|_| self.has_ids_inside()) else { return };
        let (flow, places) = (whole_megawatts(flow.abs()), self.beside(lane, corridor));
        match (corridor.is_full(), self.is_roomy()) {
            (true, true) => self.labels.ask(Rank::Alarm, "label alarm", vec![format!("{flow}, full"), flow], places),
            (true, false) => self.labels.ask(Rank::Flow, "label alarm", vec!["full".into()], places),
            (false, true) => self.labels.ask(Rank::Flow, "label quiet", vec![flow], places),
            (false, false) => {}
        }
    }

    fn keep_labels_off(&mut self, lane: Route, corridor: Corridor) {
        let half = Point::new(1.0, 1.0) * (0.35 * self.width(corridor));
        let steps = (lane.length() / 9.0).clamp(1.0, 80.0) as u32;
        for step in 0..=steps {
            self.labels.rather_avoid(Rect::around(lane.at(f64::from(step) / f64::from(steps)), half));
        }
    }
}

/// One item for each circuit drawn.
fn strands(corridor: Corridor) -> impl Iterator<Item = Age> {
    let Corridor { existing, earlier, fresh, later, .. } = corridor;
    let ages = [(Age::Existing, existing), (Age::Earlier, earlier), (Age::Fresh, fresh), (Age::Later, later)];
    ages.into_iter().flat_map(|(age, count)| std::iter::repeat_n(age, count.min(MOST_STRANDS) as usize))
}

/// An index into [`LOADINGS`], if the flow is known.
fn loading_band(corridor: Corridor) -> Option<usize> {
    let loading = corridor.loading().unwrap_or(0.0);
    corridor.flow.map(|_| usize::from(loading >= 0.5) + usize::from(loading > 0.8) + usize::from(corridor.is_full()))
}
