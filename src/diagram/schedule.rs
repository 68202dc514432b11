//! Rows of bars over the years: when circuits are in service, or when units deviate.

use super::chart::{Hue, draw_x_axis};
use super::geometry::{diamond, polyline};
use super::layer::{shortened, text_width};
use super::{Anchor, Layer, Point, Rect};
use crate::analysis::build_years;
use crate::case::Plan;

/// Rows beyond these are counted, and left to the table.
const MOST_ROWS: usize = 40;
const MOST_LANES: usize = 8;
const LANE_HEIGHT: f64 = 12.0;
const ROW_PADDING: f64 = 4.0;

/// A run of years.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spell {
    /// Its first and its last.
    pub years: (u32, u32),
    /// Its place within the row, from 0.
    pub lane: usize,
    /// Its colour.
    pub hue: Hue,
    /// Whether it begins with a build, which a diamond marks: a hollow one, if the hue is neutral.
    pub is_build: bool,
}

/// A line or a unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// Its id.
    pub label: String,
    /// The room that it gets.
    pub lanes: usize,
    /// Its bars.
    pub spells: Vec<Spell>,
}

/// What to draw.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schedule {
    /// The horizon.
    pub years: u32,
    /// From the top.
    pub rows: Vec<Row>,
    /// The years before this one are shaded as past.
    pub now: u32,
}

impl Schedule {
    /// When each circuit of `plan` is in service. It has a row for every line that any of `peers`
    /// builds, so that their schedules line up.
    pub fn of_plan(plan: &Plan, peers: &[Plan], years: u32) -> Self {
        let mut rows: Vec<Row> = Vec::new();
        for line in peers.iter().chain([plan]).flat_map(|plan| &plan.builds).map(|build| &build.line) {
            if rows.iter().any(|row| row.label == *line) {
                continue;
            }
            let lanes = peers.iter().chain([plan]).map(|plan| plan.added(line, years) as usize).max().unwrap_or(1);
            let spell = |(lane, year)| Spell { years: (year, years), lane, hue: Hue::Accent, is_build: true };
            let spells = build_years(plan, line).into_iter().take(MOST_LANES).enumerate().map(spell).collect();
            rows.push(Row { label: line.clone(), lanes: lanes.min(MOST_LANES), spells });
        }
        Self { years, rows, now: 1 }
    }

    /// With a hollow mark wherever `old` builds a circuit that this schedule builds at another time, or never.
    pub fn recalling(mut self, old: &Plan) -> Self {
        for row in &mut self.rows {
            for (lane, year) in build_years(old, &row.label).into_iter().take(MOST_LANES).enumerate() {
                if !row.spells.iter().any(|spell| spell.lane == lane && spell.years.0 == year) {
                    row.spells.push(Spell { years: (year, year), lane, hue: Hue::Neutral, is_build: true });
                }
            }
        }
        self
    }

    /// The figure for this width, and its height.
    pub fn draw(&self, width: f64) -> (Layer, f64) {
        let mut layer = Layer::stacking(&["past", "rule"]);
        let rows = &self.rows[..self.rows.len().min(MOST_ROWS)];
        let height = |row: &Row| row.lanes as f64 * LANE_HEIGHT + 2.0 * ROW_PADDING;
        let label = |row: &Row| shortened(&row.label, if width < 300.0 { 8 } else { 20 });
        let left = rows.iter().fold(text_width("Year"), |most, row| text_width(&label(row)).max(most)) + 10.0;
        let frame = Rect::new(left, 1.0, (width - 6.0).max(left), 1.0 + rows.iter().map(height).sum::<f64>());
        let x = draw_x_axis(&mut layer, frame, (1.0, self.years.max(1).into()), true);
        layer.write("caption", Point::new(0.0, frame.max.y + 12.0), Anchor::Start, "Year");
        let edge = |year: u32, side: f64| x.pixel(f64::from(year) + side);
        layer.draw("past", Rect::new(left, frame.min.y, edge(self.now.max(1), -0.5), frame.max.y).outline());
        let mut top = frame.min.y;
        for row in rows {
            layer.write("row-name", Point::new(0.0, top + height(row) / 2.0), Anchor::Start, label(row));
            for &Spell { years: (first, last), lane, hue, is_build } in &row.spells {
                let ([_, solid, band, _], y) = (hue.classes(), top + ROW_PADDING + (lane as f64 + 0.5) * LANE_HEIGHT);
                if is_build && hue == Hue::Neutral {
                    layer.draw("hollow", diamond(Point::new(edge(first, 0.0), y), 4.6));
                } else if is_build {
                    layer.draw(band, Rect::new(edge(first, 0.0), y - 3.0, edge(last, 0.5), y + 3.0).outline());
                    layer.draw(solid, diamond(Point::new(edge(first, 0.0), y), 5.2));
                } else {
                    layer.draw(solid, Rect::new(edge(first, -0.45), y - 4.0, edge(last, 0.45), y + 4.0).outline());
                }
            }
            top += height(row);
            layer.draw("rule", polyline(&[Point::new(0.0, top), Point::new(frame.max.x, top)]));
        }
        let hidden = self.rows.len() - rows.len();
        if hidden > 0 {
            layer.write(
                "caption",
                Point::new(0.0, top + 30.0),
                Anchor::Start,
                format!("and {hidden} more, in the table"),
            );
        }
        (layer, top + if hidden > 0 { 40.0 } else { 22.0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::Build;

    #[test]
    fn the_schedules_of_rival_plans_line_up() {
        let plans = [vec![Build::new("a", 1, 2)], vec![Build::new("b", 4, 1), Build::new("a", 3, 1)]].map(Plan::from);
        let [first, second] = plans.each_ref().map(|plan| Schedule::of_plan(plan, &plans, 5));
        let shape = |schedule: &Schedule| -> Vec<_> {
            schedule.rows.iter().map(|row| (row.label.clone(), row.lanes)).collect()
        };
        assert_eq!(shape(&first), [("a".into(), 2), ("b".into(), 1)]);
        assert_eq!(shape(&first), shape(&second));
        assert_eq!((first.rows[1].spells.len(), second.rows[1].spells[0].years), (0, (4, 5)));
        assert_eq!(first.recalling(&plans[1]).rows[1].spells[0].years, (4, 4));
    }
}
