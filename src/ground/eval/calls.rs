//! Calls of the functions that the library's user supplies.

use std::fmt;

use rustc_hash::FxHashMap;

use super::{Evaluator, Tuple, collections};
use crate::diagnostic::Diagnostic;
use crate::ground::codes::CALL_FAILED;
use crate::source::Span;
use crate::symbol::{Symbol, Symbols, View};

/// Takes a name and arguments. Gives `None` if there is no such function, and a message if it fails.
pub type Callee = Box<dyn FnMut(&str, &[Symbol], &mut Symbols) -> Result<Option<Vec<Symbol>>, String> + Send>;

#[derive(Default)]
pub struct Calls {
    pub callee: Option<Callee>,
    /// A rule may be joined several times, and must get the same results each time.
    results: FxHashMap<(Span, Tuple), Option<Symbol>>,
}

impl Calls {
    pub fn forget_results(&mut self) {
        self.results = FxHashMap::default();
    }
}

impl fmt::Debug for Calls {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Calls")
    }
}

impl Evaluator<'_> {
    /// The list of results. `call` is the name, as a string, and then the arguments.
    #[cold]
    pub(super) fn call(&mut self, call: Tuple, span: Span) -> Option<Symbol> {
        let View::String(name) = self.symbols.view(*call.first()?) else { return None };
        let key = (span, call);
        let results = match self.calls.results.get(&key) {
            Some(&known) => known,
            None if self.problems.error.is_some() => return None,
            None => {
                let name = self.symbols.text(name).to_owned();
                let outcome =
                    self.calls.callee.as_mut().map_or(Ok(None), |callee| callee(&name, &key.1[1..], self.symbols));
                let results = outcome.unwrap_or_else(|why| {
                    let error = Diagnostic::new(&CALL_FAILED, format!("the function `{name}` has failed"));
                    self.problems.error = Some(error.label(span, why));
                    Some(Vec::new())
                });
                let list = results.map(|results| collections::prepend(&results, Symbol::EMPTY_LIST, self.symbols));
                *self.calls.results.entry(key).or_insert(list)
            }
        };
        if results.is_none() {
            self.problems.undefined(span, || format!("there is no function `{}`", self.symbols.text(name)));
        }
        results
    }
}
