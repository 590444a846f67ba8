//! `-N` and `-F`: an instance is dropped when its head or a variable has too large an integer or too deep a term.

use crate::symbol::{Symbol, Symbols, View};

#[derive(Debug, Default)]
pub struct Limits {
    integer: Option<i64>,
    depth: Option<u32>,
    /// For each stored symbol so far, its depth, or `None` when it is out of bounds.
    depths: Vec<Option<u32>>,
}

impl Limits {
    pub fn new(integer: Option<i64>, depth: Option<u32>) -> Self {
        Self { integer, depth, depths: Vec::new() }
    }

    pub fn are_set(&self) -> bool {
        self.integer.is_some() || self.depth.is_some()
    }

    #[inline]
    pub fn admit(&mut self, row: &[Symbol], symbols: &Symbols) -> bool {
        !self.are_set() || row.iter().all(|&symbol| self.measure(symbol, symbols).is_some())
    }

    /// The part of an interval that is within bounds.
    pub fn clip(&self, low: i64, high: i64) -> (i64, i64) {
        self.integer.map_or((low, high), |most| (low.max(most.saturating_neg()), high.min(most)))
    }

    /// A term's parts are stored before it, so going through the store in order needs no recursion.
    fn measure(&mut self, symbol: Symbol, symbols: &Symbols) -> Option<u32> {
        while symbol.as_small().is_none() && self.depths.len() <= symbol.stored_index() {
            let deepest =
                |parts: &[Symbol]| parts.iter().try_fold(0, |depth, &part| Some(depth.max(self.known(part)? + 1)));
            let depth = match symbols.view(Symbol::stored(self.depths.len() as u32)) {
                View::Integer(value) => self.integer_depth(value),
                View::Function { arguments: parts, .. } | View::Set(parts) => deepest(parts),
                View::Cons(head, tail) => deepest(&[head, tail]),
                _ => Some(0),
            };
            self.depths.push(depth.filter(|&depth| self.depth.is_none_or(|most| depth <= most)));
        }
        self.known(symbol)
    }

    fn known(&self, symbol: Symbol) -> Option<u32> {
        symbol.as_small().map_or_else(|| self.depths[symbol.stored_index()], |value| self.integer_depth(value))
    }

    fn integer_depth(&self, value: i64) -> Option<u32> {
        (self.clip(value, value) == (value, value)).then_some(0)
    }
}
