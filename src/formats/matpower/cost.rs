//! One price for a row of `gencost`.

use super::tables::Record;
use crate::case::Faults;

/// A cost curve, reduced.
pub struct Price {
    /// (f(Pmax) − f(0)) / Pmax
    pub slope: f64,
    pub is_curved: bool,
    /// Whether something is paid whatever the output.
    pub has_fixed_part: bool,
}

pub fn price(record: &Record, capacity: f64) -> Result<Price, Faults> {
    let &[model, start_up, shut_down, count, ref data @ ..] = record.cells() else {
        return Err(record.fault("it has fewer than 4 values"));
    };
    let wanted = if model == 1.0 { 2.0 * count } else { count };
    let data = data.get(..wanted as usize).filter(|_| count >= 0.0 && count.fract() == 0.0);
    let data = data.ok_or_else(|| record.fault(format!("n is {count}, which is not how many values follow")))?;
    let (slope, at_zero, is_curved) = match model {
        1.0 => {
            piecewise(data, capacity).ok_or_else(|| record.fault("it needs two points or more, in order of output"))?
        }
        2.0 => polynomial(data, capacity),
        _ => return Err(record.fault(format!("the cost model is {model}, not 1 (piecewise) or 2 (polynomial)"))),
    };
    if !slope.is_finite() {
        return Err(record.fault("the cost is not a finite number"));
    }
    Ok(Price { slope, is_curved, has_fixed_part: start_up != 0.0 || shut_down != 0.0 || at_zero.abs() > 1e-9 })
}

/// The slope, f(0), and whether it bends. Coefficients run from the highest power down.
fn polynomial(coefficients: &[f64], capacity: f64) -> (f64, f64, bool) {
    let (constant, powers) = coefficients.split_last().unwrap_or((&0.0, &[]));
    let slope = powers.iter().fold(0.0, |sum, coefficient| sum * capacity + coefficient);
    (slope, *constant, powers.iter().rev().skip(1).any(|coefficient| *coefficient != 0.0))
}

/// The same for pairs of output and cost. As in MATPOWER, the end segments go on beyond their points.
fn piecewise(pairs: &[f64], capacity: f64) -> Option<(f64, f64, bool)> {
    let mut points: Vec<(f64, f64)> = pairs.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
    points.dedup();
    if !points.is_sorted_by(|left, right| left.0 < right.0) {
        return None;
    }
    let cost = |output: f64| {
        let segment = points.windows(2).find(|segment| output <= segment[1].0).or(points.windows(2).next_back())?;
        let ((x0, y0), (x1, y1)) = (segment[0], segment[1]);
        Some(y0 + (y1 - y0) * (output - x0) / (x1 - x0))
    };
    Some(((cost(capacity)? - cost(0.0)?) / capacity, cost(0.0)?, points.len() > 2))
}
