//! Comparisons as JSON and CSV.

use itertools::Itertools;
use serde_json::{Map, Value, json};

use super::{Axis, Cell, ENGINES, Row};

/// What is recorded of each engine.
const FIELDS: [&str; 5] = ["status", "seconds", "rules", "atoms", "memory_bytes"];

fn fields(cell: &Cell) -> [Value; 5] {
    let done = cell.measurement();
    [
        json!(cell.status()),
        json!(done.map(|done| done.seconds)),
        json!(done.map(|done| done.rules)),
        json!(done.map(|done| done.atoms)),
        json!(done.map(|done| done.memory)),
    ]
}

pub fn json(rows: &[Row]) -> Value {
    let rows = rows.iter().map(|row| {
        let number_or_text = |value: &str| value.parse::<i64>().map_or_else(|_| json!(value), Value::from);
        let constants: Map<_, _> =
            row.point.0.iter().map(|(name, value)| (name.clone(), number_or_text(value))).collect();
        let mut object = json!({ "constants": constants });
        for (engine, cell) in ENGINES.into_iter().zip(&row.cells) {
            object[engine] = FIELDS.into_iter().zip(fields(cell)).collect();
        }
        object["ratio"] = json!(row.ratio());
        object["answers"] = json!(row.agreement.word().to_lowercase());
        object
    });
    rows.collect()
}

pub fn csv_header(axes: &[Axis]) -> String {
    let figures = ENGINES.into_iter().cartesian_product(FIELDS).map(|(engine, field)| format!("{engine}_{field}"));
    csv_line(axes.iter().map(|axis| axis.name.clone()).chain(figures).chain(["ratio".into(), "answers".into()]))
}

pub fn csv_row(row: &Row) -> String {
    let figures = row.cells.iter().flat_map(fields).chain([json!(row.ratio())]).map(|value| match value {
        Value::Null => String::new(),
        Value::String(text) => text,
        number => number.to_string(),
    });
    let values = row.point.0.iter().map(|(_, value)| value.clone());
    csv_line(values.chain(figures).chain([row.agreement.word().to_lowercase()]))
}

fn csv_line(fields: impl Iterator<Item = String>) -> String {
    let quoted = |field: String| {
        if field.contains([',', '"', '\n', '\r']) { format!("\"{}\"", field.replace('"', "\"\"")) } else { field }
    };
    fields.map(quoted).join(",") + "\n"
}
