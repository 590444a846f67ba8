//! The constants that a sweep varies.

use std::str::FromStr;

use itertools::Itertools;

/// A constant and the values that it takes, from `name=a,b,c`.
#[derive(Clone, Debug)]
pub struct Axis {
    pub name: String,
    pub values: Vec<String>,
}

/// A name and a value for each axis.
#[derive(Clone, Debug, Default)]
pub struct Point(pub Vec<(String, String)>);

impl FromStr for Axis {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const SHAPE: &str = "expected a constant and its values, such as n=100,200,500";
        let (name, list) = text.split_once('=').ok_or(SHAPE)?;
        let values = split_terms(list).map(|value| value.trim().to_owned()).collect_vec();
        if name.trim().is_empty() || values.iter().any(String::is_empty) {
            return Err(SHAPE);
        }
        Ok(Self { name: name.trim().to_owned(), values })
    }
}

/// Splits at the commas that stand in no brackets and no string.
fn split_terms(list: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut in_string, mut is_escaped) = (0, false, false);
    list.split(move |char| {
        match char {
            _ if is_escaped => is_escaped = false,
            '"' => in_string = !in_string,
            _ if in_string => is_escaped = char == '\\',
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            _ => return char == ',' && depth == 0,
        }
        false
    })
}

/// Every combination, the last axis varying fastest. With no axis, that is one empty point.
pub fn points(axes: &[Axis]) -> Vec<Point> {
    let choices = axes.iter().map(|axis| axis.values.iter().map(|value| (axis.name.clone(), value.clone())));
    choices.multi_cartesian_product().map(Point).collect()
}

impl Point {
    /// As `-c` takes them.
    pub fn definitions(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|(name, value)| format!("{name}={value}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_whole_terms() {
        let axis: Axis = r#"t=f(1,2), "a,\",b",[x,y]"#.parse().unwrap();
        assert_eq!(axis.values, ["f(1,2)", r#""a,\",b""#, "[x,y]"]);
        assert!(["n", "n=", "=1", "n=1,,2"].iter().all(|text| text.parse::<Axis>().is_err()));
    }

    #[test]
    fn the_last_axis_varies_fastest() {
        let axes = ["k=1,2".parse().unwrap(), "n=a,b".parse().unwrap()];
        let spelt = |axes| points(axes).iter().map(|point| point.definitions().join(" ")).collect_vec();
        assert_eq!(spelt(&axes), ["k=1 n=a", "k=1 n=b", "k=2 n=a", "k=2 n=b"]);
        assert_eq!(spelt(&[]), [""]);
    }
}
