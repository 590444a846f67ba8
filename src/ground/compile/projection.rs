//! Projects variables away through auxiliary predicates: `not p(X,_)` needs it, and a join is smaller for it.

use super::Compiler;
use crate::ground::expr::{Expr, Slot};
use crate::ground::rule::{AtomGoal, Conclusion, Goal, Head, Mode, Query, Rule, Target};
use crate::source::Span;

impl Compiler<'_> {
    /// Projects the variables that a body mentions once, where their atom is joined with another.
    pub(super) fn project_unused(&mut self, body: &mut Query, is_unused: impl Fn(Slot) -> bool, span: Span) {
        if body.goals.iter().filter(|goal| matches!(goal, Goal::Atom(atom) if atom.binds())).count() < 2 {
            return;
        }
        for goal in &mut body.goals {
            if let Goal::Atom(atom @ AtomGoal { mode: Mode::Holds, term: None, .. }) = goal {
                self.project(atom, &is_unused, span);
            }
        }
    }

    pub(super) fn project(&mut self, atom: &mut AtomGoal, is_dropped: &impl Fn(Slot) -> bool, span: Span) {
        if !atom.arguments.iter().any(|argument| argument.any_slot(is_dropped)) {
            return;
        }
        // Sharing one projection among all constants would make each step go through the rows of all the others.
        let mut split = Split { keeps_constants: self.relations[atom.relation].has_past(), ..Split::default() };
        let mut shape = std::mem::take(&mut atom.arguments);
        shape.iter_mut().for_each(|argument| split.generalise(argument, is_dropped));
        let source = atom.relation;
        atom.arguments = split.kept;
        atom.relation = *self.projections.entry((source, shape, split.head)).or_insert_with_key(|(_, shape, head)| {
            let relation = self.relations.auxiliary(head.len());
            let goal = AtomGoal::new(source, shape.clone(), Mode::Holds);
            let head = Head::Derive(Conclusion { target: Target { relation, arguments: head.clone() }, value: None });
            self.rules.push(Rule::new(head, vec![Goal::Atom(goal)], split.slot_count as usize, span));
            relation
        });
    }
}

/// The largest parts of an atom that hold no dropped slot, and the new slots that stand for them.
#[derive(Default)]
struct Split {
    kept: Vec<Expr>,
    head: Vec<Expr>,
    slot_count: u32,
    keeps_constants: bool,
}

impl Split {
    fn generalise(&mut self, expr: &mut Expr, is_dropped: &impl Fn(Slot) -> bool) {
        if self.keeps_constants && matches!(expr, Expr::Constant(_)) {
            return;
        }
        let is_kept = !expr.any_slot(is_dropped);
        if (!is_kept || self.keeps_constants) && matches!(expr, Expr::Compound(_)) {
            return expr.children_mut().iter_mut().for_each(|child| self.generalise(child, is_dropped));
        }
        let slot = Expr::Slot(Slot(self.slot_count));
        self.slot_count += 1;
        let original = std::mem::replace(expr, slot.clone());
        if is_kept {
            self.kept.push(original);
            self.head.push(slot);
        }
    }
}
