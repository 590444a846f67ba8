//! Turns what grounding found into a [`LogicProgram`].

use std::mem::take;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::builder::{Logic, Sink};
use super::database::Database;
use super::eval::{Problems, quote};
use super::externals::in_clingos_order;
use super::objectives::objectives;
use super::progress::Halt;
use super::rule::Rule;
use super::store::{Relation, RelationId, Relations, Role, Row};
use super::values::{Encoder, Values, symbol_of};
use crate::program::{
    self, Atom, Edge, Form, Heuristic, Lit, LogicProgram, Modifier, Node, Objective, Output, Projection, ShownTable,
    ShownValues, Variable, settle_externals,
};
use crate::rewrite::Core;
use crate::symbol::{Symbol, Symbols};

/// Leaves the database with its problems and its progress only.
pub fn finish(database: &mut Database, core: &Core, rules: &[Rule], keep_hidden: bool) -> Result<LogicProgram, Halt> {
    let Database { symbols, problems, relations, values, builder, directives, progress, .. } = database;
    let mut encoder = Encoder { values, out: builder.writer(Sink::Program, Logic::Classical), symbols, progress };
    let mut objectives = objectives(directives.costs.take(), &mut encoder, problems)?;
    encoder.complete_inverses();
    let open = encoder.tie_undefined_terms(relations);
    let (heuristics, edges) = (heuristics(relations, symbols, problems), edges(relations, &mut Nodes::default()));
    let (mut handed, overflows) = (program::Values::default(), take(&mut values.overflows.sites));
    values.hand_over(variables_of(&objectives).chain(open), symbols, &mut handed);
    renumber(&mut objectives, values);
    let projection = projection(core, relations, values, &projected_rows(relations));
    let mut output = Output::default();
    for relation in take(relations).into_relations() {
        if let Some((form, is_shown)) =
            show(&relation, core, values, symbols, &mut output).filter(|it| it.1 || keep_hidden)
        {
            let Relation { table, lits, .. } = relation;
            let table = ShownTable { form, width: table.width(), rows: table.into_cells(), conditions: lits };
            if is_shown { &mut output.tables } else { &mut output.hidden }.push(table);
        }
    }
    *values = Values::default();
    let declarations = in_clingos_order(take(&mut directives.externals), rules);
    let mut rules = take(builder).finish();
    let externals = settle_externals(&declarations, &mut rules);
    Ok(LogicProgram {
        rules,
        values: handed,
        objectives,
        externals,
        projection,
        heuristics,
        edges,
        overflows,
        output,
        symbols: take(symbols),
    })
}

fn with_role<T>(relations: &Relations, pick: impl Fn(&Role) -> Option<T>) -> Vec<(T, RelationId)> {
    relations.ids().filter_map(|id| Some((pick(&relations[id].role)?, id))).collect()
}

/// The rows that `#project` names one by one.
pub fn projected_rows(relations: &Relations) -> Vec<(RelationId, Row)> {
    let directives = with_role(relations, |role| if let Role::Projected(source) = role { Some(*source) } else { None });
    let rows = directives.into_iter().flat_map(|(source, id)| {
        let table = &relations[id].table;
        table.rows().filter_map(move |row| Some((source, relations[source].table.find(table.get(row))?)))
    });
    rows.collect()
}

/// The values have been handed over.
pub fn projection(
    core: &Core,
    relations: &Relations,
    values: &Values,
    rows: &[(RelationId, Row)],
) -> Option<Projection> {
    let (mut lits, mut variables) = (Vec::new(), Vec::new());
    for signature in core.projected.iter().map(|signature| &signature.node) {
        for role in [Role::Predicate(signature.clone()), Role::Function(signature.clone())] {
            let Some(relation) = relations.find(&role).map(|id| &relations[id]) else { continue };
            lits.extend(&relation.lits);
            let open = relation.variables.iter().filter(|&&variable| values.domain(variable).len() > 1);
            variables.extend(open.map(|&variable| values.number(variable)));
        }
    }
    lits.extend(rows.iter().map(|&(source, row)| relations[source].lit(row)));
    let atoms = lits.iter().map(|lit: &Lit| lit.atom()).filter(|&atom| atom != Atom::TRUE).collect();
    (!lits.is_empty()).then_some(Projection { atoms, variables })
}

pub fn heuristics(relations: &Relations, symbols: &Symbols, problems: &mut Problems) -> Vec<Heuristic> {
    let (mut heuristics, mut faults) = (Vec::new(), Vec::new());
    let directive =
        |role: &Role| if let Role::Heuristics(source, spans) = role { Some((*source, **spans)) } else { None };
    for ((source, [value_span, priority_span, modifier_span]), id) in with_role(relations, directive) {
        let (source, relation) = (&relations[source], &relations[id]);
        heuristics.extend(relation.table.rows().filter_map(|row| {
            let (arguments, &[value, priority, modifier]) = relation.table.get(row).split_last_chunk()?;
            let mut fault = |span, part, symbol, wanted| {
                faults.push((span, part, symbol, wanted));
                None
            };
            let value = symbols.as_integer(value).or_else(|| fault(value_span, "value", value, "an integer"))?;
            let natural = symbols.as_integer(priority).filter(|&priority| priority >= 0);
            let priority = natural.or_else(|| fault(priority_span, "priority", priority, "an integer from 0"))?;
            let Some(modifier) = modifier_named(&quote(modifier, symbols)) else {
                fault(modifier_span, "modifier", modifier, "level, sign, factor, init, true or false");
                return None;
            };
            let atom = Some(source.lit(source.table.find(arguments)?).atom()).filter(|&atom| atom != Atom::TRUE)?;
            Some(Heuristic { atom, modifier, value, priority, condition: relation.lit(row) })
        }));
    }
    for (span, part, symbol, wanted) in faults {
        problems.ignored(span, || format!("the {part} {} is not {wanted}", quote(symbol, symbols)));
    }
    heuristics
}

pub type Nodes = FxHashMap<Symbol, Node>;

pub fn edges(relations: &Relations, nodes: &mut Nodes) -> Vec<Edge> {
    let Some(relation) = relations.find(&Role::Edges).map(|id| &relations[id]) else { return Vec::new() };

    let mut node = |symbol: Symbol| {
        let next = Node(nodes.len() as u32);
        *nodes.entry(symbol).or_insert(next)
    };
    let rows = relation.table.rows().map(|row| (relation.table.get(row), relation.lit(row)));
    rows.map(|(ends, condition)| Edge { from: node(ends[0]), to: node(ends[1]), condition }).collect()
}

/// Adds a function to the output if it is shown. For other rows it tells how they print, and whether they are shown.
pub fn show(
    relation: &Relation,
    core: &Core,
    values: &Values,
    symbols: &mut Symbols,
    output: &mut Output,
) -> Option<(Form, bool)> {
    if relation.table.len() == 0 {
        return None;
    }
    if let Role::Function(signature) = &relation.role
        && core.visibility.functions.contains(signature)
    {
        show_function(relation, &signature.name, values, symbols, output);
    }
    relation.role.form(core, symbols)
}

/// A term with only one possible value needs no variable to be printed.
pub fn show_function(relation: &Relation, name: &str, values: &Values, symbols: &mut Symbols, output: &mut Output) {
    let (name, arity) = (symbols.intern_text(name), relation.table.width());
    let mut fixed =
        ShownTable { form: Form::Value { name }, width: arity + 1, rows: Vec::new(), conditions: Vec::new() };
    let mut open = ShownValues { name, arity, rows: Vec::new(), values: Vec::new() };
    for (row, &variable) in relation.table.rows().zip_eq(&relation.variables) {
        match values.domain(variable).bounds().filter(|(low, high)| low == high) {
            Some((code, _)) => {
                fixed.rows.extend(relation.table.get(row));
                fixed.rows.push(symbol_of(code, symbols));
                fixed.conditions.push(relation.lit(row));
            }
            None => {
                open.rows.extend(relation.table.get(row));
                open.values.push((relation.lit(row), values.number(variable)));
            }
        }
    }
    output.tables.extend(Some(fixed).filter(|fixed| !fixed.conditions.is_empty()));
    output.values.extend(Some(open).filter(|open| !open.values.is_empty()));
}

pub fn variables_of(objectives: &[Objective]) -> impl Iterator<Item = Variable> {
    objectives.iter().flat_map(|objective| &objective.variables).map(|&(variable, _)| variable)
}

/// The values have been handed over.
pub fn renumber(objectives: &mut [Objective], values: &Values) {
    let weighted = objectives.iter_mut().flat_map(|objective| &mut objective.variables);
    weighted.for_each(|(variable, _)| *variable = values.number(*variable));
}

fn modifier_named(name: &str) -> Option<Modifier> {
    Some(match name {
        "level" => Modifier::Level,
        "sign" => Modifier::Sign,
        "factor" => Modifier::Factor,
        "init" => Modifier::Init,
        "true" => Modifier::True,
        "false" => Modifier::False,
        _ => return None,
    })
}
