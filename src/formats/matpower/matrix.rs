//! MATLAB's values, and the little arithmetic that case files do on them.

use std::rc::Rc;

/// A row of numbers, and the line of the file on which it began.
#[derive(Clone, Debug)]
pub struct Row {
    pub line: usize,
    pub cells: Vec<f64>,
}

#[derive(Clone, Debug)]
pub enum Value {
    Number(f64),
    /// Rows may differ in length, as those of `gencost` do in some files.
    Matrix(Rc<Vec<Row>>),
    /// Quoted text, or all the text of an array in `{ }`.
    Texts(Rc<Vec<String>>),
}

impl Value {
    /// A matrix of one cell is a number.
    pub fn of(rows: Vec<Row>) -> Self {
        match rows.as_slice() {
            [Row { cells, .. }] if cells.len() == 1 => Self::Number(cells[0]),
            _ => Self::Matrix(rows.into()),
        }
    }

    /// The work that one pass over it takes.
    pub fn size(&self) -> usize {
        if let Self::Matrix(rows) = self { rows.iter().map(|row| row.cells.len() + 1).sum() } else { 1 }
    }

    /// Its numbers, row after row.
    pub fn numbers(&self) -> Option<Vec<f64>> {
        match self {
            Self::Number(number) => Some(vec![*number]),
            Self::Matrix(rows) => Some(rows.iter().flat_map(|row| &row.cells).copied().collect()),
            Self::Texts(_) => None,
        }
    }

    pub fn map(&self, function: &dyn Fn(f64) -> f64) -> Option<Self> {
        let mapped = |row: &Row| Row { line: row.line, cells: row.cells.iter().map(|cell| function(*cell)).collect() };
        match self {
            Self::Number(number) => Some(Self::Number(function(*number))),
            Self::Matrix(rows) => Some(Self::of(rows.iter().map(mapped).collect())),
            Self::Texts(_) => None,
        }
    }

    /// Cell by cell; none if the shapes differ.
    pub fn combine(&self, other: &Self, operation: fn(f64, f64) -> f64) -> Option<Self> {
        match (self, other) {
            (_, Self::Number(right)) => self.map(&|left| operation(left, *right)),
            (Self::Number(left), _) => other.map(&|right| operation(*left, right)),
            (Self::Matrix(left), Self::Matrix(right)) if left.len() == right.len() => {
                let row = |(left, right): (&Row, &Row)| {
                    let cells = left.cells.iter().zip(&right.cells).map(|(left, right)| operation(*left, *right));
                    (left.cells.len() == right.cells.len()).then(|| Row { line: left.line, cells: cells.collect() })
                };
                left.iter().zip(right.iter()).map(row).collect::<Option<_>>().map(Self::of)
            }
            _ => None,
        }
    }

    pub fn transposed(&self) -> Option<Self> {
        let Self::Matrix(rows) = self else { return Some(self.clone()) };
        let width = rows.first().map_or(0, |row| row.cells.len());
        let column = |at: usize| Row { line: rows[0].line, cells: rows.iter().map(|row| row.cells[at]).collect() };
        rows.iter().all(|row| row.cells.len() == width).then(|| Self::of((0..width).map(column).collect()))
    }
}

/// Some rows and columns of a matrix, each counted from 0.
pub struct Block {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

impl Block {
    pub fn size(&self) -> usize {
        self.rows.len().saturating_mul(self.columns.len() + 1)
    }

    /// None if the block reaches outside `matrix`.
    pub fn read(&self, matrix: &[Row]) -> Option<Value> {
        let part = |row: &usize| {
            let Row { line, cells } = matrix.get(*row)?;
            Some(Row {
                line: *line,
                cells: self.columns.iter().map(|at| cells.get(*at).copied()).collect::<Option<_>>()?,
            })
        };
        self.rows.iter().map(part).collect::<Option<_>>().map(Value::of)
    }

    /// None if the block reaches outside `matrix`, or `value` has another shape.
    pub fn write(&self, matrix: &mut [Row], value: &Value) -> Option<()> {
        let fits = match value {
            Value::Matrix(rows) if self.rows.len() > 1 && self.columns.len() > 1 => rows.len() == self.rows.len(),
            _ => true,
        };
        let numbers =
            value.numbers().filter(|all| fits && [1, self.rows.len() * self.columns.len()].contains(&all.len()))?;
        let mut numbers = numbers.into_iter().cycle();
        for row in &self.rows {
            for column in &self.columns {
                *matrix.get_mut(*row)?.cells.get_mut(*column)? = numbers.next()?;
            }
        }
        Some(())
    }
}
