//! Which part of a network is in view, and where its buses fall on the screen.

use std::sync::Arc;

use leptos::prelude::*;

use crate::case::Case;
use crate::diagram::layout::Sketch;
use crate::diagram::{Camera, Point, Rect, Zoom};

/// The coordinates that fill the map at rest, and what they were chosen for.
#[derive(Clone, Copy, PartialEq)]
struct Frame {
    bounds: Rect,
    buses: usize,
    /// Changes when a case is opened or a fit is asked for.
    epoch: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Viewport {
    view: Memo<Rect>,
    positions: Memo<Vec<Point>>,
    frame: Memo<Frame>,
    refits: RwSignal<u32>,
    pub zoom: RwSignal<Zoom>,
    /// A bus that is being dragged, and its pixel.
    pub carried: RwSignal<Option<(usize, Point)>>,
}

impl Viewport {
    pub(super) fn new(case: Signal<Arc<Case>>, view: Memo<Rect>, opened: RwSignal<u32>) -> Self {
        let sketch = Memo::new(move |_| Sketch::of(&case.read()));
        let positions = Memo::new(move |_| sketch.read().positions());
        let (refits, zoom) = (RwSignal::new(0), RwSignal::new(Zoom::default()));
        let frame = Memo::new(move |before: Option<&Frame>| {
            let (positions, epoch, view) = (positions.read(), opened.get() + refits.get(), view.get_untracked());
            // The map holds still while buses are moved, added or removed within sight.
            let still_fits = |before: &&Frame| {
                let camera = resting_camera(before.bounds, view, before.buses);
                let in_sight = positions.iter().all(|position| view.contains(camera.pixel(*position)));
                before.epoch == epoch && before.buses.abs_diff(positions.len()) <= 1 && in_sight
            };
            let kept = before.filter(still_fits).map(|before| before.bounds);
            Frame {
                bounds: kept.or_else(|| Rect::holding(&positions)).unwrap_or_default(),
                buses: positions.len(),
                epoch,
            }
        });
        Effect::new(move || {
            opened.track();
            zoom.set(Zoom::default());
        });
        Self { view, positions, frame, refits, zoom, carried: RwSignal::new(None) }
    }

    pub(super) fn camera(self) -> Camera {
        let frame = self.frame.get();
        resting_camera(frame.bounds, self.view.get(), frame.buses).zoomed(self.zoom.get())
    }

    /// Where each bus is drawn.
    pub(super) fn pixels(self) -> Vec<Point> {
        let (camera, carried) = (self.camera(), self.carried.get());
        let pixel = |(index, position): (usize, &Point)| match carried {
            Some((bus, pixel)) if bus == index => pixel,
            _ => camera.pixel(*position),
        };
        self.positions.read().iter().enumerate().map(pixel).collect()
    }

    pub(super) fn is_moved(self) -> bool {
        self.zoom.get() != Zoom::default()
    }

    pub(super) fn zoom_about(self, factor: f64, pixel: Point) {
        self.zoom.update(|zoom| *zoom = zoom.closer(factor, pixel));
    }

    pub(super) fn zoom_about_centre(self, factor: f64) {
        self.zoom_about(factor, self.view.get_untracked().centre());
    }

    pub(super) fn pan(self, step: Point) {
        self.zoom.update(|zoom| *zoom = zoom.panned(step));
    }

    pub(super) fn refit(self) {
        *self.refits.write() += 1;
        self.zoom.set(Zoom::default());
    }
}

/// Fewer buses have larger units and more labels around them, and so need wider margins.
fn resting_camera(bounds: Rect, view: Rect, buses: usize) -> Camera {
    let share = match buses {
        0..=12 => Point::new(1.0, 1.0),
        13..=60 => Point::new(0.42, 0.6),
        _ => Point::new(0.24, 0.36),
    };
    let Point { x: width, y: height } = view.size();
    let margin = Point::new(share.x * (width * 0.17).min(160.0), share.y * (height * 0.18).min(80.0));
    Camera::fitting(bounds, Rect { min: view.min + margin, max: view.max - margin })
}
