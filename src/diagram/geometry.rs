//! Points, rectangles, and outlines as SVG path data.

use std::f64::consts::TAU;
use std::fmt;
use std::ops::{Add, Mul, Sub};

/// A place, or a step.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    /// To the right.
    pub x: f64,
    /// Downwards on the screen, upwards in a case.
    pub y: f64,
}

impl Point {
    /// (x, y)
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// A step of length 1, at `angle` radians.
    pub fn heading(angle: f64) -> Self {
        Self::new(angle.cos(), angle.sin())
    }

    /// Its distance from the origin.
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The scalar product.
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// The step of length 1 in its direction; to the right, if it has none.
    pub fn unit(self) -> Self {
        let length = self.length();
        if length > 0.0 { self * (1.0 / length) } else { Self::new(1.0, 0.0) }
    }

    /// Turned by a right angle.
    pub fn normal(self) -> Self {
        Self::new(-self.y, self.x)
    }

    /// The centre of `points`; the origin if there are none.
    pub fn mean(points: &[Self]) -> Self {
        points.iter().fold(Self::default(), |sum, point| sum + *point) * (1.0 / points.len().max(1) as f64)
    }
}

impl Add for Point {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", Tenths(self.x), Tenths(self.y))
    }
}

/// Writes a length through integers, which is several times quicker than `{:.1}`.
struct Tenths(f64);

impl fmt::Display for Tenths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tenths = (self.0.abs() * 10.0).round() as u32;
        write!(f, "{}{}.{}", if self.0 < 0.0 { "-" } else { "" }, tenths / 10, tenths % 10)
    }
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    /// The corner with the least x and y.
    pub min: Point,
    /// The opposite corner.
    pub max: Point,
}

impl Rect {
    /// From its edges.
    pub const fn new(left: f64, top: f64, right: f64, bottom: f64) -> Self {
        Self { min: Point::new(left, top), max: Point::new(right, bottom) }
    }

    /// The one that reaches `half` each way from `centre`.
    pub fn around(centre: Point, half: Point) -> Self {
        Self { min: centre - half, max: centre + half }
    }

    /// The smallest that holds all of `points`.
    pub fn holding(points: &[Point]) -> Option<Self> {
        let first = Self::around(*points.first()?, Point::default());
        Some(points.iter().fold(first, |Self { min, max }, point| {
            Self::new(min.x.min(point.x), min.y.min(point.y), max.x.max(point.x), max.y.max(point.y))
        }))
    }

    /// Width and height.
    pub fn size(self) -> Point {
        self.max - self.min
    }

    /// Its middle.
    pub fn centre(self) -> Point {
        (self.min + self.max) * 0.5
    }

    /// With each edge moved outwards by `margin`.
    pub fn grown(self, margin: f64) -> Self {
        Self::new(self.min.x - margin, self.min.y - margin, self.max.x + margin, self.max.y + margin)
    }

    /// Edges count as inside.
    pub fn contains(self, point: Point) -> bool {
        self.meets(Self { min: point, max: point })
    }

    /// Whether the two have a point in common.
    pub fn meets(self, other: Self) -> bool {
        self.min.x <= other.max.x && other.min.x <= self.max.x && self.min.y <= other.max.y && other.min.y <= self.max.y
    }

    /// As path data.
    pub fn outline(self) -> String {
        polygon(&[self.min, Point::new(self.max.x, self.min.y), self.max, Point::new(self.min.x, self.max.y)])
    }
}

pub(super) fn polyline(points: &[Point]) -> String {
    let step = |(index, point): (usize, &Point)| format!("{}{point}", if index == 0 { 'M' } else { 'L' });
    points.iter().enumerate().map(step).collect()
}

pub(super) fn polygon(points: &[Point]) -> String {
    polyline(points) + "z"
}

pub(super) fn circle(centre: Point, radius: f64) -> String {
    let (step, radii) = (Point::new(radius, 0.0), Point::new(radius, radius));
    // Radii a shade too small are scaled up to fit, so rounding cannot flatten the two halves.
    let radii = radii * 0.9;
    format!("M{}A{radii} 0 1 1 {}A{radii} 0 1 1 {}z", centre - step, centre + step, centre - step)
}

/// The `share` of a disc, clockwise from the top.
pub(super) fn sector(centre: Point, radius: f64, share: f64) -> String {
    if share > 0.99 {
        return circle(centre, radius);
    }
    let rim = |share: f64| centre + Point::heading((share - 0.25) * TAU) * radius;
    format!("M{centre}L{}A{} 0 {} 1 {}z", rim(0.0), Point::new(radius, radius), u8::from(share > 0.5), rim(share))
}

/// `room` with its short sides rounded.
pub(super) fn pill(room: Rect) -> String {
    let radius = room.size().y / 2.0;
    let (Rect { min, max }, radii) = (room, Point::new(radius, radius) * 0.9);
    let (left, right) = (min.x + radius, max.x - radius);
    let [a, b, c, d] = [(left, min.y), (right, min.y), (right, max.y), (left, max.y)].map(|(x, y)| Point::new(x, y));
    format!("M{a}L{b}A{radii} 0 0 1 {c}L{d}A{radii} 0 0 1 {a}z")
}

pub(super) fn diamond(centre: Point, radius: f64) -> String {
    let (across, down) = (Point::new(radius, 0.0), Point::new(0.0, radius));
    polygon(&[centre - down, centre + across, centre + down, centre - across])
}

/// The `share` of a triangle that points down, by area, from its tip.
pub(super) fn triangle(centre: Point, radius: f64, share: f64) -> String {
    let tip = centre + Point::new(0.0, radius);
    let corner = |side: f64| tip + Point::new(side * 0.95, -1.62) * (radius * share.sqrt());
    polygon(&[tip, corner(-1.0), corner(1.0)])
}

pub(super) fn arrowhead(centre: Point, direction: Point, size: f64) -> String {
    let (ahead, aside) = (direction * size, direction.normal() * (size * 0.8));
    polygon(&[centre + ahead, centre - ahead + aside, centre - ahead * 0.55, centre - ahead - aside])
}
