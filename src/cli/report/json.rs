//! The report as clingo's JSON. The witnesses are streamed, so the document is spliced from three parts.

use std::fmt::Write;

use itertools::Itertools;
use serde_json::{Value, json};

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
        for (index, item) in witness.answer.items().enumerate() {
            out.text.push_str(if index == 0 { "\"" } else { ", \"" });
            let start = out.text.len();
            item.write(&mut out.text);
            if out.text[start..].bytes().any(|byte| matches!(byte, b'"' | b'\\' | ..b' ')) {
                let escaped = json!(out.text[start..]).to_string();
                out.text.replace_range(start - 1.., &escaped);
            } else {
                out.text.push('"');
            }
            out.spill();
        }
        out.text.push_str("\n          ]");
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

pub fn ending(ending: &Ending, has_witnesses: bool, out: &mut String) {
    let Times { total, solve, first_model, unsat, cpu } = ending.times;
    out.push_str(if has_witnesses { "\n      ]" } else { "" });
    let _ = write!(out, ",\n      \"Stop\": {total:.3}\n    }}\n  ],");

    let mut rest = json!({ "Result": ending.result });
    if let Some(interruption) = ending.interruption {
        rest[interruption] = json!(1);
    }
    rest["Models"] = models(ending);
    rest["Calls"] = json!(1);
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
    }
    models
}

fn consequences(count: Consequences) -> Value {
    json!({ "True": count.certain, "Open": count.open })
}
