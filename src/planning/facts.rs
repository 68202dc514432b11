//! What the one-year problems have proven. A bound over a scope holds in every scope inside it,
//! so a stage is solved again only when a branch forbids all of its best networks, and then only
//! in the pieces whose bound is below the next best.

use super::piece::Piece;
use super::scope::Scope;
use crate::case::{Grid, Scenario};
use crate::order::SortByNumber;

/// The facts of one stage.
#[derive(Clone, Default)]
pub struct Facts {
    covers: Vec<Cover>,
    /// The scenarios that the stage's last master ended with.
    pub active: Vec<Scenario>,
}

/// Pieces that hold every allowed network of a scope.
#[derive(Clone)]
struct Cover {
    scope: Scope,
    /// Those that no job has at present.
    pieces: Vec<Piece>,
    /// The lowest bound of each share that is out with a job, oldest first.
    lent: Vec<f64>,
    /// The lowest bound of all.
    bound: f64,
}

impl Cover {
    fn update_bound(&mut self) {
        self.pieces.sort_ascending(|piece| piece.bound);
        self.bound = self
            .pieces
            .iter()
            .take(1)
            .map(|piece| piece.bound)
            .chain(self.lent.iter().copied())
            .fold(f64::INFINITY, f64::min);
    }
}

impl Facts {
    /// No network in `scope` costs the stage less.
    pub fn bound(&self, scope: &Scope) -> f64 {
        let higher =
            |best: f64, cover: &Cover| if cover.bound > best && cover.scope.covers(scope) { cover.bound } else { best };
        self.covers.iter().fold(f64::NEG_INFINITY, higher)
    }

    /// Hands out the lowest pieces of `scope` whose bound is below `enough`: every other one, so
    /// that a second job gets an equal share, and at most `most`.
    pub fn lend(&mut self, scope: &Scope, enough: f64, most: usize, grid: &Grid) -> Vec<Piece> {
        let cover = self.cover(scope, grid);
        let wanted = cover.pieces.partition_point(|piece| piece.bound < enough);
        let step = if wanted > most && cover.lent.is_empty() { 2 } else { 1 };
        let mut places = 0..;
        let is_taken = |_: &mut Piece| places.next().is_some_and(|place: usize| place.is_multiple_of(step));
        let share: Vec<Piece> = cover.pieces.extract_if(..wanted.min(most * step), is_taken).collect();
        cover.lent.extend(share.first().map(|piece| piece.bound));
        share
    }

    /// Takes `pieces` in place of the oldest share that was lent.
    pub fn take_back(&mut self, scope: &Scope, pieces: Vec<Piece>, grid: &Grid) {
        let cover = self.cover(scope, grid);
        cover.lent.remove(0);
        cover.pieces.extend(pieces);
        cover.update_bound();
    }

    /// The cover of exactly this scope. A new one starts from the best that a wider scope has.
    fn cover(&mut self, scope: &Scope, grid: &Grid) -> &mut Cover {
        let at = self.covers.iter().position(|cover| cover.scope == *scope).unwrap_or_else(|| {
            let wider = self.covers.iter().filter(|cover| cover.scope.covers(scope));
            let pieces = match wider.max_by(|a, b| a.bound.total_cmp(&b.bound)) {
                Some(cover) => cover.pieces.iter().filter(|piece| piece.within(scope).is_open(grid)).cloned().collect(),
                None => vec![Piece::whole()],
            };
            let mut cover = Cover { scope: scope.clone(), pieces, lent: Vec::new(), bound: 0.0 };
            cover.update_bound();
            self.covers.push(cover);
            self.covers.len() - 1
        });
        &mut self.covers[at]
    }
}
