//! The report as clingo's text, in its usual shape and in that of the ASP competitions.

use std::fmt::{Display, Write};

use itertools::Itertools;

use super::buffer::{ELLIPSIS, write_item};
use super::{Buffer, Consequences, Ending, ItemFormat, Layout, SOLVER, Shape, Times, Witness, statistics};
use crate::AnswerSet;

/// Adds lines that are neither an answer set nor the result.
fn remark(lines: &str, layout: &Layout, out: &mut String) {
    match layout.shape {
        _ if layout.is_bare => {}
        Shape::Competition => lines.lines().for_each(|line| out.extend(["% ", line, "\n"])),
        _ => out.push_str(lines),
    }
}

pub fn header(layout: &Layout, is_solving: bool, out: &mut String) {
    let more = if layout.inputs.len() > 1 { " ..." } else { "" };
    let solving = if is_solving { "Solving...\n" } else { "" };
    remark(&format!("{SOLVER}\nReading from {}{more}\n{solving}", layout.inputs[0]), layout, out);
}

pub fn next_call(layout: &Layout, out: &mut String) {
    remark("Solving...\n", layout, out);
}

pub fn witness(witness: &Witness, layout: &Layout, out: &mut Buffer) {
    let is_competition = layout.shape == Shape::Competition;
    let comment = if is_competition { "% " } else { "" };
    if !layout.is_bare {
        let (seconds, milliseconds) = (witness.time.as_secs(), witness.time.subsec_millis());
        let _ = writeln!(out.text, "{comment}Answer: {} (Time: {seconds}.{milliseconds:03}s)", witness.number);
    }
    if witness.has_items {
        out.text.push_str(if is_competition { "ANSWER\n" } else { "" });
        items(witness.answer, &layout.items, out);
    }
    if let Some(Consequences { certain, open }) = witness.consequences {
        let _ = writeln!(out.text, "{comment}Consequences: [{certain};{}]", certain + open);
    }
    if witness.has_costs {
        let title = if is_competition { "COST " } else { "Optimization: " };
        // As in clingo, a cost on a line of its own has the title too.
        let separator =
            format!("{}{}", layout.items.separator, if layout.items.separator == '\n' { title } else { "" });
        let _ = writeln!(out.text, "{title}{}", witness.answer.costs().iter().format(&separator));
    }
}

fn items(answer: &AnswerSet, ItemFormat { prefix, suffix, separator }: &ItemFormat, out: &mut Buffer) {
    let (is_framed, are_facts) = (!prefix.is_empty() || !suffix.is_empty(), suffix.starts_with('.'));
    out.begin_items(answer.items().len());
    let written = answer.items().enumerate().try_for_each(|(index, item)| {
        if index > 0 {
            out.text.push(*separator);
        }
        if !is_framed {
            return write_item(item, out);
        }
        out.text.push_str(prefix);
        let written = if are_facts { item.write_as_head(out) } else { write_item(item, out) };
        written.map(|()| out.text.push_str(suffix))
    });
    if written.is_err() {
        out.text.push_str(ELLIPSIS);
    }
    out.text.push('\n');
}

pub fn ending(ending: &Ending, layout: &Layout, out: &mut String) {
    match (layout.shape, ending.result) {
        (Shape::Competition, "SATISFIABLE") => {}
        (Shape::Competition, "UNSATISFIABLE") => out.push_str("INCONSISTENT\n"),
        (Shape::Competition, "OPTIMUM FOUND") => out.push_str("OPTIMUM\n"),
        (_, result) => out.extend([result, "\n"]),
    }
    let mut lines = "\n".to_owned();
    summary(ending, &mut lines);
    remark(&lines, layout, out);
}

fn summary(ending: &Ending, out: &mut String) {
    let summary = ending.summary;
    let more = if summary.is_complete { "" } else { "+" };
    if let Some(interruption) = ending.interruption {
        field(interruption, 1, out);
    }
    field("Models", format_args!("{}{more}", summary.models), out);
    if let Some((mode, _)) = ending.consequences {
        field(&format!("  {mode}"), if summary.is_complete { "yes" } else { "unknown" }, out);
    }
    if ending.has_costs {
        field("  Optimum", if summary.is_optimum || summary.is_complete { "yes" } else { "unknown" }, out);
    }
    if !ending.costs.is_empty() {
        if summary.optimal > 1 {
            field("  Optimal", summary.optimal, out);
        }
        field("Optimization", ending.costs.iter().format(" "), out);
        if !ending.lower_bounds.is_empty() {
            field("Lower bound", ending.lower_bounds.iter().format(" "), out);
        }
    }
    if let Some((_, count)) = ending.consequences {
        field("Consequences", format_args!("{}{more}", count.certain), out);
    }
    field("Calls", ending.calls, out);
    let Times { total, solve, first_model, unsat, cpu } = ending.times;
    field(
        "Time",
        format_args!("{total:.3}s (Solving: {solve:.2}s 1st Model: {first_model:.2}s Unsat: {unsat:.2}s)"),
        out,
    );
    field("CPU Time", format_args!("{cpu:.3}s"), out);
    if ending.threads > 1 {
        field("Threads", ending.threads, out);
    }
    if let Some(collected) = &ending.statistics {
        statistics::write(collected, out);
    }
}

pub fn field(name: &str, value: impl Display, out: &mut String) {
    let _ = writeln!(out, "{name:13}: {value}");
}
