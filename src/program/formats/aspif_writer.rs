//! Writes aspif.

use std::io::{self, Write};

use crate::program::{Atom, Body, External, Lit, Program, Rule};

pub fn write_aspif(program: &Program, out: &mut impl Write) -> io::Result<()> {
    let mut writer = Writer { out, truth: program.rules.atom_count(), uses_truth: false };
    writer.out.write_all(b"asp 1 0 0\n")?;
    program.rules.iter().try_for_each(|rule| writer.rule(rule))?;
    writer.directives(program)?;
    writer.output(program)?;
    if writer.uses_truth {
        writeln!(writer.out, "1 0 1 {} 0 0", writer.truth)?;
    }
    writer.out.write_all(b"0\n")
}

struct Writer<'a, W> {
    out: &'a mut W,
    /// aspif has no atom 0, so a fact with this number stands for `Atom::TRUE`.
    truth: usize,
    uses_truth: bool,
}

impl<W: Write> Writer<'_, W> {
    fn rule(&mut self, rule: Rule) -> io::Result<()> {
        write!(self.out, "1 {}", u8::from(rule.is_choice))?;
        self.list(rule.head.iter().map(|atom| atom.lit()))?;
        match rule.body {
            Body::All(lits) => {
                self.out.write_all(b" 0")?;
                self.list(lits.iter().copied())
            }
            Body::AtLeast { bound, lits, weights } => {
                write!(self.out, " 1 {bound}")?;
                self.weighted(lits.iter().copied().zip(weights.iter().copied()))
            }
        }?;
        writeln!(self.out)
    }

    fn directives(&mut self, program: &Program) -> io::Result<()> {
        for objective in &program.objectives {
            write!(self.out, "2 {}", objective.priority)?;
            self.weighted(objective.literals.iter().copied())?;
            writeln!(self.out)?;
        }
        if let Some(projection) = &program.projection {
            self.out.write_all(b"3")?;
            self.list(projection.atoms.iter().map(|atom| atom.lit()))?;
            writeln!(self.out)?;
        }
        for &(atom, value) in &program.externals {
            let code = match value {
                External::Free => 0,
                External::True => 1,
                External::False => 2,
            };
            let atom = self.number(atom.lit());
            writeln!(self.out, "5 {atom} {code}")?;
        }
        for heuristic in &program.heuristics {
            let atom = self.number(heuristic.atom.lit());
            write!(self.out, "7 {} {atom} {} {}", heuristic.modifier as u8, heuristic.value, heuristic.priority)?;
            self.condition(heuristic.condition)?;
        }
        for edge in &program.edges {
            write!(self.out, "8 {} {}", edge.from.0, edge.to.0)?;
            self.condition(edge.condition)?;
        }
        Ok(())
    }

    fn output(&mut self, program: &Program) -> io::Result<()> {
        let mut text = String::new();
        for table in &program.output.tables {
            for (row, condition) in table.entries() {
                text.clear();
                table.form.write(row, &program.symbols, &mut text);
                write!(self.out, "4 {} {text}", text.len())?;
                self.condition(condition)?;
            }
        }
        Ok(())
    }

    /// Ends a statement.
    fn condition(&mut self, condition: Lit) -> io::Result<()> {
        self.list((condition != Lit::TRUE).then_some(condition).into_iter())?;
        writeln!(self.out)
    }

    fn list(&mut self, mut lits: impl ExactSizeIterator<Item = Lit>) -> io::Result<()> {
        write!(self.out, " {}", lits.len())?;
        lits.try_for_each(|lit| {
            let number = self.number(lit);
            write!(self.out, " {number}")
        })
    }

    fn weighted(&mut self, mut lits: impl ExactSizeIterator<Item = (Lit, i64)>) -> io::Result<()> {
        write!(self.out, " {}", lits.len())?;
        lits.try_for_each(|(lit, weight)| {
            let number = self.number(lit);
            write!(self.out, " {number} {weight}")
        })
    }

    fn number(&mut self, lit: Lit) -> i64 {
        let is_constant = lit.atom() == Atom::TRUE;
        self.uses_truth |= is_constant;
        let number = if is_constant { self.truth } else { lit.atom().index() } as i64;
        if lit.is_negative() { -number } else { number }
    }
}
