//! The report as clingo's JSON. The witnesses are streamed, so the document is spliced from three parts.

use std::fmt::{self, Write};
use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value, json};

use super::buffer::{ELLIPSIS, write_item};
use super::{Buffer, Consequences, Ending, SOLVER, Times, Witness};

pub fn header(inputs: &[String], out: &mut String) {
    let inputs = inputs.iter().map(|name| json!(name)).format(", ");
    let _ = write!(out, "{{\n  \"Solver\": \"{SOLVER}\",\n  \"Input\": [\n    {inputs}\n  ],\n");
    out.push_str("  \"Call\": [\n    {\n      \"Start\": 0.000");
}

pub fn witness(witness: &Witness, follows_another: bool, out: &mut Buffer) {
    out.text.push_str(if follows_another { ",\n" } else { ",\n      \"Witnesses\": [\n" });
    let (seconds, milliseconds) = (witness.time.as_secs(), witness.time.subsec_millis());
    let _ = write!(out.text, "        {{\n          \"Time\": {seconds}.{milliseconds:03}");
    if witness.has_items {
        out.text.push_str(",\n          \"Value\": [\n            ");
        out.begin_items(witness.answer.items().len());
        let mut escaped = Escaped(out);
        let written = witness.answer.items().enumerate().try_for_each(|(index, item)| {
            escaped.0.text.push_str(if index == 0 { "\"" } else { ", \"" });
            write_item(item, &mut escaped)?;
            escaped.0.text.push('"');
            fmt::Result::Ok(())
        });
        match written {
            Ok(()) => out.text.push_str("\n          ]"),
            Err(_) => out.text.extend([ELLIPSIS, "\"\n          ],\n          \"Truncated\": true"]),
        }
    }
    if let Some(count) = witness.consequences {
        let _ = write!(out.text, ",\n          \"Consequences\": {}", consequences(count));
    }
    if witness.has_costs {
        let costs = witness.answer.costs().iter().format(", ");
        let _ = write!(out.text, ",\n          \"Costs\": [\n            {costs}\n          ]");
    }
    out.text.push_str("\n        }");
}

/// Writes the inside of a JSON string.
struct Escaped<'a>(&'a mut Buffer);

impl Write for Escaped<'_> {
    #[inline]
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        if !piece.bytes().any(|byte| matches!(byte, b'"' | b'\\' | ..b' ')) {
            return self.0.write_str(piece);
        }
        if piece == "\"" {
            return self.0.write_str("\\\"");
        }
        let quoted = json!(piece).to_string();
        self.0.write_str(&quoted[1..quoted.len() - 1])
    }
}

fn end_call(time: f64, has_witnesses: bool, out: &mut String) {
    out.push_str(if has_witnesses { "\n      ]" } else { "" });
    let _ = write!(out, ",\n      \"Stop\": {time:.3}\n    }}");
}

/// As in clingo, a call starts with its grounding, when the last one has stopped.
pub fn next_call(time: Duration, has_witnesses: bool, out: &mut String) {
    end_call(time.as_secs_f64(), has_witnesses, out);
    let _ = write!(out, ",\n    {{\n      \"Start\": {:.3}", time.as_secs_f64());
}

pub fn ending(ending: &Ending, has_witnesses: bool, out: &mut String) {
    let Times { total, solve, first_model, unsat, cpu } = ending.times;
    end_call(total, has_witnesses, out);
    out.push_str("\n  ],");

    let mut rest = json!({ "Result": ending.result });
    if let Some(interruption) = ending.interruption {
        rest[interruption] = json!(1);
    }
    rest["Models"] = models(ending);
    rest["Calls"] = json!(ending.calls);
    let [total, solve, model, unsat, cpu] =
        [total, solve, first_model, unsat, cpu].map(|time| (time * 1e3).round() / 1e3);
    rest["Time"] = json!({ "Total": total, "Solve": solve, "Model": model, "Unsat": unsat, "CPU": cpu });
    if ending.threads > 1 {
        rest["Threads"] = json!(ending.threads);
    }
    if let Some(statistics) = &ending.statistics {
        rest["Stats"] = statistics.clone();
    }
    // Its opening brace is the one that the header wrote.
    let _ = writeln!(out, "{}", &format!("{rest:#}")[1..]);
}

fn models(ending: &Ending) -> Value {
    let summary = ending.summary;
    let proven = |is_proven| json!(if is_proven { "yes" } else { "unknown" });
    let mut models = json!({ "Number": summary.models, "More": if summary.is_complete { "no" } else { "yes" } });
    if let Some((mode, count)) = ending.consequences {
        models[mode] = proven(summary.is_complete);
        models["Consequences"] = consequences(count);
    }
    if !ending.costs.is_empty() {
        models["Optimum"] = proven(summary.is_optimum);
        models["Optimal"] = json!(summary.optimal);
        models["Costs"] = json!(ending.costs);
        if !ending.lower_bounds.is_empty() {
            models["Lower"] = json!(ending.lower_bounds);
        }
    }
    models
}

fn consequences(count: Consequences) -> Value {
    json!({ "True": count.certain, "Open": count.open })
}
