//! Loads packed facts straight into their relations.

use super::eval::Tuple;
use super::grounder::{Flow, Grounder};
use crate::symbol::{Symbol, Symbols, Text};
use crate::syntax::ast::{Cell, Facts, Signature};

impl Grounder {
    pub fn load(&mut self, facts: &Facts) -> Flow {
        let texts: Vec<_> = facts.words.iter().map(|word| self.eval.symbols.intern_text(word)).collect();
        let (mut cells, mut last, mut arguments) = (facts.cells.iter().copied(), None, Tuple::new());
        for &span in &facts.spans {
            self.current = span;
            self.tick()?;
            let Some(Cell::Apply(word, arity)) = cells.next() else { break };
            let signature = || Signature { name: facts.word(word).clone(), arity: arity as usize, negated: false };
            let known = last.filter(|&(predicate, _)| predicate == (word, arity));
            let (_, relation) =
                *last.insert(known.unwrap_or_else(|| ((word, arity), self.relations.predicate(signature()))));
            arguments.clear();
            read_terms(arity, &mut cells, &texts, &mut self.eval.symbols, &mut arguments);
            self.add_atom(relation, &arguments, true);
        }
        Ok(())
    }
}

fn read_terms(
    count: u32,
    cells: &mut impl Iterator<Item = Cell>,
    texts: &[Text],
    symbols: &mut Symbols,
    out: &mut Tuple,
) {
    for _ in 0..count {
        let symbol = match cells.next() {
            Some(Cell::Integer(value)) => symbols.integer(value),
            Some(Cell::String(word)) => symbols.string(texts[word.0 as usize]),
            Some(Cell::Apply(word, arity)) => {
                let mut arguments = Tuple::new();
                read_terms(arity, cells, texts, symbols, &mut arguments);
                symbols.function(texts[word.0 as usize], false, &arguments)
            }
            None => Symbol::ZERO,
        };
        out.push(symbol);
    }
}
