//! The dual of a linear program, derived from the program itself so that no equation is written twice.

use std::collections::HashMap;

use good_lp::{Expression, IntoAffineExpression, Variable};

use super::{Model, Row};

/// A dual program. Its model minimises the negative of the dual objective.
pub struct Dual {
    /// The program; more rows and terms may be added.
    pub model: Model,
    row_prices: Vec<Variable>,
    bound_prices: HashMap<Variable, Variable>,
}

impl Dual {
    /// What one more unit on the right-hand side of `row` costs.
    pub fn price(&self, row: Row) -> Variable {
        self.row_prices[row.0]
    }

    /// What one more unit of the finite upper bound of the primal's `variable` saves.
    pub fn saving(&self, variable: Variable) -> Variable {
        self.bound_prices[&variable]
    }
}

impl Model {
    /// The dual of min c·x over rows A·x (= or ≤) b and bounds l ≤ x ≤ u:
    /// max b·y + l·α − u·β, where Aᵀy + α − β = c, α and β ≥ 0, and y ≤ 0 on inequalities.
    pub fn dual(&self) -> Dual {
        let mut model = Model::default();
        let mut value = Expression::from(IntoAffineExpression::constant(&&self.objective));
        let mut columns: HashMap<Variable, Expression> = HashMap::new();
        for (variable, cost) in (&self.objective).linear_coefficients() {
            columns.insert(variable, Expression::from(-cost));
        }

        let mut row_prices = Vec::new();
        for row in &self.rows {
            let price = model.real(f64::NEG_INFINITY, if row.is_equality() { f64::INFINITY } else { 0.0 });
            value.add_mul(-IntoAffineExpression::constant(&row.expression()), price);
            for (variable, factor) in row.expression().linear_coefficients() {
                columns.entry(variable).or_default().add_mul(factor, price);
            }
            row_prices.push(price);
        }

        let mut bound_prices = HashMap::new();
        for (variable, definition) in self.definitions() {
            let mut column = columns.remove(&variable).unwrap_or_default();
            if definition.get_min().is_finite() {
                let alpha = model.positive();
                column += alpha;
                value.add_mul(definition.get_min(), alpha);
            }
            if definition.get_max().is_finite() {
                let beta = model.positive();
                column -= beta;
                value.add_mul(-definition.get_max(), beta);
                bound_prices.insert(variable, beta);
            }
            model.require(column.eq(0));
        }
        model.objective = -value;
        Dual { model, row_prices, bound_prices }
    }
}
