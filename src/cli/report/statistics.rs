//! What `--stats` adds. The figures are collected as JSON, and the text is made from that.

use std::cmp::Reverse;
use std::fmt::Write;
use std::time::Duration;

use itertools::Itertools;
use serde_json::{Value, json};

use super::text::field;
use crate::api::Profile;
use crate::cli::resources;
use crate::ground::{Enumeration, RuleCost};
use crate::source::Sources;

const COSTLIEST_RULES: usize = 5;

pub fn collect(counts: &Profile, sources: &Sources, first_result: Duration) -> Value {
    let costliest = counts.rule_costs.iter().k_smallest_by_key(COSTLIEST_RULES, |cost| (Reverse(cost.time), cost.span));
    let costliest = costliest.map(|&RuleCost { span, instances, time }| {
        let (file, line) = (sources.name(span.file), sources.location(span).line);
        json!({ "File": file, "Line": line, "Rule": sources.quote(span), "Instances": instances, "Time": time.as_secs_f64() })
    });
    let enumerated = counts.enumerations.iter().map(|&Enumeration { term, values, .. }| {
        let (file, line) = (sources.name(term.file), sources.location(term).line);
        json!({ "File": file, "Line": line, "Term": sources.quote(term), "Values": values })
    });
    let search = &counts.search;
    let tight = if search.tight { "yes" } else { "no" };
    json!({
        "Choices": search.choices,
        "Conflicts": search.conflicts,
        "Restarts": search.restarts,
        "Cores": search.cores,
        "Relaxations": search.relaxations,
        "Cuts": search.cuts,
        "Neighbourhoods": search.neighbourhoods,
        "Rules": counts.rules,
        "Atoms": counts.atoms,
        "Values": counts.value_variables,
        "Comparisons": counts.value_constraints,
        "Tight": tight,
        "Variables": search.variables,
        "Constraints": search.constraints,
        "Memory": resources::peak_memory(),
        "FirstResult": first_result.as_secs_f64(),
        "Costliest": costliest.collect_vec(),
        "Enumerated": enumerated.collect_vec(),
        // Where clingo keeps the same figures.
        "Core": { "Choices": search.choices, "Conflicts": search.conflicts, "Restarts": search.restarts },
        "LP": { "Rules": { "Original": counts.rules, "Final": counts.rules }, "Atoms": counts.atoms, "Tight": tight },
        "Problem": { "Variables": search.variables, "Constraints": { "Sum": search.constraints } },
    })
}

pub fn write(collected: &Value, out: &mut String) {
    let methods = ["Cores", "Relaxations", "Cuts", "Neighbourhoods"].into_iter().filter(|&name| collected[name] != 0);
    let search = ["Choices", "Conflicts", "Restarts"].into_iter().chain(methods).collect_vec();
    let groups: [&[&str]; 2] =
        [&search, &["Rules", "Atoms", "Values", "Comparisons", "Tight", "Variables", "Constraints"]];
    let plain = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    for group in groups {
        out.push('\n');
        group.iter().for_each(|&name| field(name, plain(&collected[name]), out));
    }
    field("Memory", format_args!("{} MB", collected["Memory"].as_u64().unwrap_or(0) / resources::MEGABYTE), out);
    let rules = collected["Costliest"].as_array().map_or(&[][..], Vec::as_slice);
    if !rules.is_empty() {
        out.push_str("\nCostliest rules to ground\n      Time   Instances  Rule\n");
    }
    for rule in rules {
        let time = rule["Time"].as_f64().unwrap_or(0.0);
        let [instances, file, line, text] = ["Instances", "File", "Line", "Rule"].map(|key| plain(&rule[key]));
        let _ = writeln!(out, "{time:9.3}s {instances:>11}  {file}:{line}: {text}");
    }
    let terms = collected["Enumerated"].as_array().map_or(&[][..], Vec::as_slice);
    if !terms.is_empty() {
        out.push_str("\nTerms ground value by value\n                Values  Term\n");
    }
    for term in terms {
        let [values, file, line, text] = ["Values", "File", "Line", "Term"].map(|key| plain(&term[key]));
        let _ = writeln!(out, "{values:>22}  {file}:{line}: {text}");
    }
}
