//! Reads aspif. No count or atom number in the input decides how much memory is taken.

use std::collections::BTreeMap;
use std::mem::take;

use rustc_hash::FxHashMap;

use super::aspif_tokens::{Result, Tokens};
use super::codes::{MALFORMED_ASPIF, UNSUPPORTED_ASPIF};
use crate::diagnostic::Diagnostic;
use crate::program::{
    Atom, Body, Declaration, Edge, External, Form, Heuristic, Lit, LogicProgram, Modifier, Node, Objective, Rule,
    Rules, ShownSet, Sourced, Steps, settle_externals,
};
use crate::read::guessed_encoding;
use crate::source::{FileId, Sources, Span};
use crate::symbol::Symbols;

/// What an aspif file holds.
#[derive(Clone, Debug)]
pub enum Aspif {
    OneStep(Box<LogicProgram>),
    /// They are sound, and a [`StepReader`] reads them again as they are solved.
    SeveralSteps(FileId),
}

/// Reads `file`, and warns if one of its strings is not UTF-8.
pub fn read_aspif(
    sources: &Sources,
    file: FileId,
    warnings: &mut Vec<Diagnostic>,
) -> std::result::Result<Aspif, Diagnostic> {
    let mut reader = Reader { tokens: Tokens::new(sources, file), ..Reader::default() };
    let aspif = reader.read(file).map_err(|error| *error)?;
    warnings.extend(reader.tokens.guessed_string.map(guessed_encoding));
    Ok(aspif)
}

/// Reads incremental aspif a step at a time.
pub struct StepReader<'a> {
    reader: Reader<'a>,
    has_next: bool,
}

impl<'a> StepReader<'a> {
    pub fn new(sources: &'a Sources, file: FileId) -> Self {
        let mut reader = Reader { tokens: Tokens::new(sources, file), ..Reader::default() };
        let has_next = reader.header().and_then(|_| reader.tokens.next_line()).unwrap_or(false);
        Self { reader, has_next }
    }

    pub fn has_next(&self) -> bool {
        self.has_next
    }

    /// Adds the directives and the externals of the next step. Gives its rules and its assumptions.
    pub fn next(
        &mut self,
        steps: &mut Steps,
        symbols: &mut Symbols,
    ) -> std::result::Result<(Sourced, Vec<Lit>), Diagnostic> {
        let reader = &mut self.reader;
        let rules = take(&mut steps.program.rules);
        reader.program = LogicProgram { symbols: take(symbols), ..take(&mut steps.program) };
        reader.program.rules = Rules::with_atoms(rules.atom_count());
        reader.origins = Some(Vec::new());
        let has_next = reader.step();
        steps.program = take(&mut reader.program);
        *symbols = take(&mut steps.program.symbols);
        let rules = std::mem::replace(&mut steps.program.rules, rules);
        self.has_next = has_next.map_err(|error| *error)?;
        steps.program.objectives = reader.objectives.values().rev().map(|(objective, _)| objective.clone()).collect();
        reader.externals.drain(..).for_each(|declaration| steps.declare(declaration));
        Ok((Sourced { rules, origins: reader.origins.take().unwrap_or_default() }, take(&mut reader.assumptions)))
    }
}

#[derive(Default)]
struct Reader<'a> {
    tokens: Tokens<'a>,
    program: LogicProgram,
    /// Our atom for each number up to the length of the text; `Atom::TRUE` where there is none yet.
    dense: Vec<Atom>,
    sparse: FxHashMap<usize, Atom>,
    nodes: FxHashMap<i64, Node>,
    /// By priority, each with the sum of its weights' magnitudes.
    objectives: BTreeMap<i64, (Objective, i64)>,
    shown: ShownSet,
    externals: Vec<Declaration>,
    assumptions: Vec<Lit>,
    /// If they are wanted: the first rule of each statement.
    origins: Option<Vec<(usize, Span)>>,
    head: Vec<Atom>,
    lits: Vec<Lit>,
    weights: Vec<i64>,
}

impl Reader<'_> {
    fn read(&mut self, file: FileId) -> Result<Aspif> {
        let is_incremental = self.header()?;
        self.next_statement()?;
        if self.step()? {
            if !is_incremental {
                self.tokens.word();
                let message = "the aspif program goes on after its closing `0`, but has no tag `incremental`";
                return Err(self.tokens.error(&MALFORMED_ASPIF, message, "a second step"));
            }
            while self.step()? {}
            return Ok(Aspif::SeveralSteps(file));
        }
        let mut program = take(&mut self.program);
        self.assumptions.iter().for_each(|&lit| program.rules.add(&[], &[!lit]));
        program.objectives = take(&mut self.objectives).into_values().rev().map(|(objective, _)| objective).collect();
        program.externals = settle_externals(&self.externals, &mut program.rules);
        Ok(Aspif::OneStep(Box::new(program)))
    }

    fn next_statement(&mut self) -> Result<()> {
        if self.tokens.next_line()? {
            return Ok(());
        }
        let message = "the aspif program breaks off before its closing `0`";
        Err(self.tokens.error(&MALFORMED_ASPIF, message, "the file ends here"))
    }

    /// Reads from the start of a statement to the closing `0`, and tells whether another step follows.
    fn step(&mut self) -> Result<bool> {
        loop {
            if let Some(origins) = &mut self.origins {
                origins.push((self.program.rules.len(), self.tokens.rest_of_line()));
            }
            match self.tokens.natural("a statement type from 0 to 10")? {
                0 => return self.tokens.next_line(),
                1 => self.rule()?,
                2 => self.minimize()?,
                3 => self.project()?,
                4 => self.output()?,
                5 => self.external()?,
                6 => self.assume()?,
                7 => self.heuristic()?,
                8 => self.edge()?,
                9 => return Err(self.unsupported("theory atoms are not supported", "a theory statement")),
                10 => self.tokens.skip_line(),
                _ => return Err(self.tokens.expected("a statement type from 0 to 10")),
            }
            self.next_statement()?;
        }
    }

    fn unsupported(&self, message: &str, label: &str) -> Box<Diagnostic> {
        self.tokens.error(&UNSUPPORTED_ASPIF, message, label)
    }

    /// Tells whether there may be several steps.
    fn header(&mut self) -> Result<bool> {
        if self.tokens.word() != "asp" {
            return Err(self.tokens.expected("`asp`"));
        }
        if self.tokens.natural("a major version")? != 1 {
            return Err(self.unsupported("only version 1 of aspif is supported", "another version"));
        }
        self.tokens.natural("a minor version")?;
        self.tokens.natural("a revision")?;
        match self.tokens.word() {
            "" => Ok(false),
            "incremental" => Ok(true),
            _ => Err(self.unsupported("this aspif tag is not supported", "only `incremental` is known")),
        }
    }

    fn rule(&mut self) -> Result<()> {
        let is_choice = self.tokens.one_of(&[false, true], "a head type, 0 or 1,")?;
        self.atoms()?;
        let body = if self.tokens.one_of(&[false, true], "a body type, 0 or 1,")? {
            let bound = self.weight_body()?;
            Body::AtLeast { bound, lits: &self.lits, weights: &self.weights }
        } else {
            self.literals()?;
            Body::All(&self.lits)
        };
        self.program.rules.push(Rule { is_choice, head: &self.head, body });
        Ok(())
    }

    /// Fills `lits` and `weights`, the latter all positive, and returns the bound.
    fn weight_body(&mut self) -> Result<i64> {
        let (mut bound, mut total) = (self.tokens.integer("a lower bound")?, 0);
        self.lits.clear();
        self.weights.clear();
        for _ in 0..self.tokens.natural("a number of literals")? {
            let mut lit = self.literal()?;
            let weight = self.weight(&mut total)?;
            if weight < 0 {
                bound = bound.checked_sub(weight).ok_or_else(|| self.too_heavy())?;
                // The opposite of `not a` is `not not a`, which must not depend on `a` positively.
                lit = if lit.is_negative() { !self.define(&[lit]) } else { !lit };
            }
            if weight != 0 {
                self.lits.push(lit);
                self.weights.push(weight.abs());
            }
        }
        Ok(bound.max(0))
    }

    /// Reads a weight and adds its magnitude to `total`.
    fn weight(&mut self, total: &mut i64) -> Result<i64> {
        let weight = self.tokens.integer("a weight")?;
        *total = total.checked_add_unsigned(weight.unsigned_abs()).ok_or_else(|| self.too_heavy())?;
        Ok(weight)
    }

    fn too_heavy(&self) -> Box<Diagnostic> {
        self.tokens.error(&MALFORMED_ASPIF, "these weights add up to more than 64 bits can hold", "with this one")
    }

    fn minimize(&mut self) -> Result<()> {
        let priority = self.tokens.integer("a priority")?;
        let (mut objective, mut total) = self.objectives.remove(&priority).unwrap_or_default();
        objective.priority = priority;
        for _ in 0..self.tokens.natural("a number of literals")? {
            objective.literals.push((self.literal()?, self.weight(&mut total)?));
        }
        self.objectives.insert(priority, (objective, total));
        Ok(())
    }

    fn project(&mut self) -> Result<()> {
        self.atoms()?;
        self.program.projection.get_or_insert_default().atoms.extend(&self.head);
        Ok(())
    }

    fn output(&mut self) -> Result<()> {
        let content = self.program.symbols.intern_text(&self.tokens.string()?);
        let string = self.program.symbols.string(content);
        let condition = self.condition()?;
        let LogicProgram { output, rules, .. } = &mut self.program;
        self.shown.add(Form::Verbatim, string, condition, output, rules);
        Ok(())
    }

    fn external(&mut self) -> Result<()> {
        let atom = self.atom()?;
        let values = [Some(External::Free), Some(External::True), Some(External::False), None];
        self.externals.push((atom, self.tokens.one_of(&values, "a truth value from 0 to 3")?));
        Ok(())
    }

    fn assume(&mut self) -> Result<()> {
        self.literals()?;
        self.assumptions.extend(&self.lits);
        Ok(())
    }

    fn heuristic(&mut self) -> Result<()> {
        use Modifier::{Factor, False, Init, Level, Sign, True};
        let heuristic = Heuristic {
            modifier: self.tokens.one_of(&[Level, Sign, Factor, Init, True, False], "a modifier from 0 to 5")?,
            atom: self.atom()?,
            value: self.tokens.integer("a value")?,
            priority: self.tokens.integer("a priority")?,
            condition: self.condition()?,
        };
        self.program.heuristics.push(heuristic);
        Ok(())
    }

    fn edge(&mut self) -> Result<()> {
        let edge = Edge { from: self.node()?, to: self.node()?, condition: self.condition()? };
        self.program.edges.push(edge);
        Ok(())
    }

    fn node(&mut self) -> Result<Node> {
        let next = Node(self.nodes.len() as u32);
        Ok(*self.nodes.entry(self.tokens.integer("a node")?).or_insert(next))
    }

    /// One literal for a list of them.
    fn condition(&mut self) -> Result<Lit> {
        self.literals()?;
        Ok(match self.lits[..] {
            [] => Lit::TRUE,
            [lit] => lit,
            _ => self.define(&self.lits.clone()),
        })
    }

    /// A new atom that holds when `body` does.
    fn define(&mut self, body: &[Lit]) -> Lit {
        let atom = self.program.rules.new_atom();
        self.program.rules.add(&[atom], body);
        atom.lit()
    }

    /// Fills `head`.
    fn atoms(&mut self) -> Result<()> {
        self.head.clear();
        for _ in 0..self.tokens.natural("a number of atoms")? {
            let atom = self.atom()?;
            self.head.push(atom);
        }
        Ok(())
    }

    /// Fills `lits`.
    fn literals(&mut self) -> Result<()> {
        self.lits.clear();
        for _ in 0..self.tokens.natural("a number of literals")? {
            let lit = self.literal()?;
            self.lits.push(lit);
        }
        Ok(())
    }

    fn atom(&mut self) -> Result<Atom> {
        const WHAT: &str = "an atom, a number from 1,";
        match self.tokens.natural(WHAT)? {
            0 => Err(self.tokens.expected(WHAT)),
            number => Ok(self.numbered(number)),
        }
    }

    fn literal(&mut self) -> Result<Lit> {
        const WHAT: &str = "a literal, a number other than 0,";
        match self.tokens.integer(WHAT)? {
            0 => Err(self.tokens.expected(WHAT)),
            number => {
                let lit = self.numbered(number.unsigned_abs() as usize).lit();
                Ok(if number < 0 { !lit } else { lit })
            }
        }
    }

    fn numbered(&mut self, number: usize) -> Atom {
        let slot = if number <= self.tokens.text.len() {
            self.dense.resize(self.dense.len().max(number + 1), Atom::TRUE);
            &mut self.dense[number]
        } else {
            self.sparse.entry(number).or_insert(Atom::TRUE)
        };
        if *slot == Atom::TRUE {
            *slot = self.program.rules.new_atom();
        }
        *slot
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::program::formats::write_aspif;

    const EVERYTHING: &str = "asp 1 0 0\n1 1 2 1 2 0 0\n1 0 1 3 1 2 2 1 1 -2 3\n2 5 1 1 -4\n2 0 1 -2 1\n3 1 1\n\
        5 3 1\n7 1 1 2 3 1 -2\n8 0 1 1 1\n4 3 a b 1 1\n4 1 c 0\n0\n";

    fn read(text: &str) -> std::result::Result<LogicProgram, Diagnostic> {
        let mut sources = Sources::default();
        let file = sources.add(String::new(), text.to_owned());
        read_aspif(&sources, file, &mut Vec::new()).map(|aspif| match aspif {
            Aspif::OneStep(program) => *program,
            Aspif::SeveralSteps(_) => panic!("no test here has several steps"),
        })
    }

    fn rewritten(text: &str) -> String {
        let mut out = Vec::new();
        write_aspif(&read(text).unwrap(), &mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    fn failure(text: &str) -> (String, &str) {
        let error = read(text).unwrap_err();
        (error.message, &text[error.labels[0].span.range()])
    }

    #[test]
    fn every_statement_survives_reading_and_writing() {
        assert_eq!(rewritten(EVERYTHING), EVERYTHING);
        assert_eq!(rewritten(&EVERYTHING.replace('\n', "\r\n")), EVERYTHING);
    }

    #[test]
    fn huge_atom_numbers_become_dense() {
        let text = "asp 1 0 0 incremental\n10 a remark\n1 0 1 9000000000000 0 1 -77777\n0";
        assert_eq!(rewritten(text), "asp 1 0 0\n1 0 1 1 0 1 -2\n0\n");
    }

    #[test]
    fn negative_weights_move_to_the_opposite_literal() {
        let text = "asp 1 0 0\n1 0 1 1 1 -1 3 2 -2 -3 -5 4 0\n0\n";
        assert_eq!(rewritten(text), "asp 1 0 0\n1 0 1 4 0 1 -3\n1 0 1 1 1 6 2 -2 2 -4 5\n0\n");
    }

    #[test]
    fn assumptions_become_constraints() {
        assert_eq!(rewritten("asp 1 0 0\n6 2 1 -2\n0\n"), "asp 1 0 0\n1 0 0 0 1 -1\n1 0 0 0 1 2\n0\n");
    }

    #[test]
    fn errors_name_the_cause_and_the_place() {
        for (body, words, place) in [
            ("9 0 1 5\n0\n", "theory", "9"),
            ("0\n1 0 0 0 0\n0\n", "incremental", "1"),
            ("1 0 1 1 0 0\n", "breaks off", ""),
            ("1 0 99999999999 1\n0\n", "an atom", ""),
            ("1 0 1 x 0 0\n0\n", "an atom", "x"),
            ("4 99 a 0\n0\n", "length", "99"),
            ("2 0 2 1 9223372036854775807 2 -1\n0\n", "64 bits", "-1"),
        ] {
            let text = format!("asp 1 0 0\n{body}");
            let (message, found) = failure(&text);
            assert!(message.contains(words), "{message}");
            assert_eq!(found, place);
        }
    }

    #[test]
    fn no_mutation_panics() {
        let pieces = ["", " ", "\n", "0", "1", "-1", "4", "é", "-9223372036854775808", "9223372036854775807"];
        let mut rng = fastrand::Rng::with_seed(1);
        let accepted = (0..20_000).filter(|_| {
            let mut text: Vec<&str> = EVERYTHING.split_inclusive(|_| true).collect();
            for _ in 0..rng.usize(1..4) {
                let place = rng.usize(..text.len());
                text[place] = pieces[rng.usize(..pieces.len())];
            }
            let text = text.concat();
            let result = read(&text);
            result.inspect_err(|error| assert!(text.get(error.labels[0].span.range()).is_some())).is_ok()
        });
        assert!(accepted.count() > 100);
    }
}
