//! The map's legend, and its colours for prices.

use super::buses::draw_generator;
use super::lines::LOADINGS;
use crate::diagram::geometry::{circle, diamond, polyline, triangle};
use crate::diagram::legend::{Legend, ROW_HEIGHT, dash};
use crate::diagram::{Anchor, Layer, Point};
use crate::numbers::price;

const SHADES: [&str; 5] = ["bus price-0", "bus price-1", "bus price-2", "bus price-3", "bus price-4"];
const MARGIN: Point = Point::new(12.0, 6.0);
/// The zoom buttons stand in the lower right corner.
const BUTTONS_WIDTH: f64 = 72.0;
/// From this width on, one row says what things are, and another how they fare.
const TWO_ROWS: f64 = 700.0;

/// Sorts prices between a least and a greatest into shades.
#[derive(Clone, Copy)]
pub(super) struct PriceScale(pub (f64, f64));

impl PriceScale {
    /// Shedding can cost a hundred times as much as generation, so the scale is nearly logarithmic.
    pub(super) fn class(self, price: f64) -> &'static str {
        let (least, most) = self.0;
        let share = (price.asinh() - least.asinh()) / (most.asinh() - least.asinh()).max(1e-4);
        SHADES[((share * SHADES.len() as f64) as usize).min(SHADES.len() - 1)]
    }

    pub(super) fn is_dark(class: &str) -> bool {
        SHADES[3..].contains(&class)
    }
}

/// The legend, drawn from y = 0 downwards.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Key {
    /// Its swatches and words.
    pub layer: Layer,
    /// In pixels.
    pub height: f64,
}

impl Key {
    /// For a map of this width.
    pub fn new(width: f64) -> Self {
        let mut layer = Layer::stacking(super::STACK);
        let mut legend = Legend::new(MARGIN, width - MARGIN.x / 2.0);
        let at = legend.entry(&mut layer, "Existing");
        layer.draw("circuit idle", polyline(&dash(at)));
        for (words, halo, pin) in
            [("Built this year", "halo fresh", "pin fresh"), ("Built earlier", "halo earlier", "pin earlier")]
        {
            let at = legend.entry(&mut layer, words);
            layer.draw(halo, polyline(&dash(at)));
            layer.draw("circuit idle", polyline(&dash(at)));
            layer.draw(pin, diamond(at, 4.0));
        }
        let at = legend.entry(&mut layer, "Planned");
        layer.draw("planned", polyline(&dash(at)));
        layer.draw("pin later", diamond(at, 4.0));
        let at = legend.entry(&mut layer, "Not built");
        layer.draw("corridor", polyline(&dash(at)));
        let at = legend.entry(&mut layer, "Generator");
        draw_generator(&mut layer, at, 7.0, 0.7);
        let at = legend.entry(&mut layer, "Demand");
        layer.draw("demand", triangle(at - Point::new(0.0, 1.0), 6.5, 1.0));
        if width > TWO_ROWS {
            legend.new_row();
        }
        for (class, _, words) in LOADINGS {
            let at = legend.entry(&mut layer, words);
            layer.draw(class, polyline(&dash(at)));
        }
        let at = legend.entry(&mut layer, "Deviates");
        layer.draw("deviates", circle(at, 6.5));
        let at = legend.entry(&mut layer, "Load shed");
        layer.draw("shed", triangle(at - Point::new(0.0, 1.0), 6.5, 1.0));
        legend.reserve(BUTTONS_WIDTH);
        layer.paths.retain(|(_, path)| !path.is_empty());
        Self { layer, height: legend.bottom() + MARGIN.y }
    }

    /// With a row for the shades of prices, from the least to the greatest of `range`.
    pub fn with_prices(mut self, range: Option<(f64, f64)>, currency: &str) -> Self {
        let at = |x: f64| Point::new(MARGIN.x + x, self.height - MARGIN.y + ROW_HEIGHT / 2.0);
        let (least, most) = range.map(|(least, most)| (price(least, currency), price(most, currency))).unzip();
        let (shades, words) = match least.zip(most) {
            None => (0, "No prices are known".into()),
            Some((least, most)) if least == most => (1, format!("Price: {least} at every bus")),
            Some((least, most)) => (SHADES.len(), format!("Price: {least} to {most}")),
        };
        for (index, class) in SHADES.into_iter().take(shades).enumerate() {
            self.layer.draw(class, circle(at(10.0 + 13.0 * index as f64), 5.0));
        }
        self.layer.write("caption", at(12.0 + 13.0 * shades as f64), Anchor::Start, words);
        self.height += ROW_HEIGHT;
        self
    }
}
