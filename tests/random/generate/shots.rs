//! Sequences of calls to a solver. Each step defines only its own atoms and terms and reads only what is there, so the
//! answer sets are those of all steps together.

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use crate::dice::Dice;
use crate::outcome::Question;

#[derive(Clone, Debug)]
pub enum Call {
    /// To the part of that name, whose parameter is `t`.
    Add(String, String),
    Ground(Vec<(String, i64)>),
    Assign(String, Option<bool>),
    Release(String),
    Cleanup,
    /// With one program that has the same answer sets.
    Solve {
        assumptions: Vec<(String, bool)>,
        question: Question,
        union: String,
    },
}

pub struct Sequence(pub Vec<Call>);

impl fmt::Display for Sequence {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|call| match call {
            Call::Add(part, text) => write!(out, "#program {part}(t).\n{text}"),
            Call::Solve { assumptions, question, .. } => writeln!(out, "% Solve {question:?} {assumptions:?}"),
            call => writeln!(out, "% {call:?}"),
        })
    }
}

const DECLARATIONS: &str =
    "#function x/1. #function y/1. #function c/1. #function w/1.\nx(0) := 1. y(0) := 0. c(0) := m.\n";

/// In the texts below, `@` is the step, and `§` stands before a priority.
#[derive(Default)]
struct Writer {
    has_functions: bool,
    calls: Vec<Call>,
    union: String,
    externals: BTreeMap<String, Option<bool>>,
    step: i64,
}

pub fn sequence(dice: &mut Dice, has_functions: bool) -> Sequence {
    let mut writer = Writer { has_functions, ..Writer::default() };
    if has_functions {
        writer.ground(DECLARATIONS);
    }
    let mut last = String::new();
    dice.list(2..=5, |dice| {
        writer.step += 1;
        if last.is_empty() || dice.percent(70) {
            last = writer.rules(dice);
        }
        writer.ground_step(dice, &last);
        dice.several(0..=3, |dice| writer.call(dice));
    });
    writer.solve(dice);
    Sequence(writer.calls)
}

fn time(dice: &mut Dice) -> &'static str {
    dice.pick(&["@", "@", "@-1", "@-1", "1"])
}

impl Writer {
    fn ground(&mut self, text: &str) {
        let (known, source) = (self.calls.len(), text.replace('@', "t").replace('§', "@"));
        let same = self.calls.iter().find_map(|call| match call {
            Call::Add(part, text) if *text == source => Some(part.clone()),
            _ => None,
        });
        let part = same.unwrap_or_else(|| {
            self.calls.push(Call::Add(format!("p{known}"), source));
            format!("p{known}")
        });
        self.calls.push(Call::Ground(vec![(part, self.step)]));
        let rules = text.lines().filter(|line| !line.starts_with("#external"));
        self.union.extend(rules.map(|rule| rule.replace('@', &self.step.to_string()).replace('§', "@") + "\n"));
    }

    fn ground_step(&mut self, dice: &mut Dice, rules: &str) {
        self.ground(rules);
        for number in (1..=2).filter(|number| rules.contains(&format!("#external e(@,{number})."))) {
            self.externals.insert(format!("e({},{number})", self.step), Some(false));
        }
        if dice.percent(20) {
            let constraint = format!(":- {}.\n", self.body(dice));
            self.ground(&constraint);
        }
    }

    fn call(&mut self, dice: &mut Dice) {
        let external = (!self.externals.is_empty()).then(|| dice.pick(&self.externals.keys().cloned().collect_vec()));
        match (dice.weighted(&[10, 6, 2, 2, 1]), external) {
            (1, Some(atom)) => {
                let value = dice.pick(&[Some(true), Some(true), Some(false), None]);
                self.externals.insert(atom.clone(), value);
                self.calls.push(Call::Assign(atom, value));
            }
            (2, Some(atom)) => {
                self.externals.remove(&atom);
                self.calls.push(Call::Release(atom));
            }
            // It is false if its rule turns out to have no instance, and the rule closes no positive loop.
            (3, Some(atom)) => {
                self.externals.remove(&atom);
                self.calls.push(Call::Assign(atom.clone(), Some(false)));
                let rule = dice.pick(&["{ E }.", "E.", "E :- not A.", "{ d(E) }. E :- d(E). d(E) :- E, not A."]);
                self.ground(&(rule.replace('E', &atom).replace('A', &self.atom(dice)) + "\n"));
            }
            (4, _) => self.calls.push(Call::Cleanup),
            _ => self.solve(dice),
        }
    }

    fn solve(&mut self, dice: &mut Dice) {
        let assumptions = dice.several(0..=2, |dice| {
            (
                format!("{}({},{})", dice.pick(&["a", "a", "e"]), dice.between(1, self.step), dice.between(1, 2)),
                dice.percent(40),
            )
        });
        let mut union = self.union.clone();
        for (atom, value) in &self.externals {
            union += &format!("#external {atom}. [{}]\n", value.map_or("free".to_owned(), |it| it.to_string()));
        }
        union.extend(
            assumptions.iter().map(|(atom, holds)| format!(":- {}{atom}.\n", if *holds { "not " } else { "" })),
        );
        use Question::*;
        // clingo goes on projecting on atoms that a later `#show` hides, and only plain sequences are put to it.
        let question = dice.pick(&[
            All,
            All,
            All,
            All,
            Optimal,
            Optimal,
            Brave,
            Cautious,
            if self.has_functions { Projected } else { All },
        ]);
        self.calls.push(Call::Solve { assumptions, question, union });
    }

    fn atom(&self, dice: &mut Dice) -> String {
        match dice.weighted(&[12, 4, 1]) {
            0 => format!("a({},{})", time(dice), dice.between(1, 3)),
            1 => format!("e({},{})", time(dice), dice.between(1, 2)),
            _ => format!("-a(@-1,{})", dice.between(1, 3)),
        }
    }

    fn number(&self, dice: &mut Dice) -> String {
        let term = |dice: &mut Dice| format!("{}({})", dice.pick(&["x", "x", "y", "w"]), time(dice));
        match dice.weighted(&[8, 3, 3, 1, 1, 1, 1]) {
            0 => term(dice),
            1 => dice.between(0, 3).to_string(),
            2 => format!("{} {} {}", term(dice), dice.pick(&["+", "-"]), dice.pick(&["1", "2", "x(@-1)", "@"])),
            3 => format!("{} * {}", term(dice), term(dice)),
            4 => format!("|{} - 2|", term(dice)),
            5 => format!("{} {} 2", term(dice), dice.pick(&["/", "\\"])),
            _ => format!("x(x({}) \\ @)", time(dice)),
        }
    }

    fn literal(&self, dice: &mut Dice) -> String {
        let sign = dice.pick(&["", "", "", "not ", "not ", "not not "]);
        let relation = dice.pick(&["=", "!=", "<", ">=", "="]);
        let functional = if self.has_functions { 12 } else { 0 };
        let positive = match dice.weighted(&[12, 1, 1, 1, functional, functional / 3, functional / 12]) {
            0 => self.atom(dice),
            1 => format!("a({},_)", time(dice)),
            2 => format!("{} {{ a(T,I) : T = @-1..@, I = 1..3 }}", dice.between(1, 3)),
            3 => format!(
                "#sum {{ 2,a : {}; 1,b : not {}; I : a({},I) }} >= {}",
                self.atom(dice),
                self.atom(dice),
                time(dice),
                dice.between(1, 4)
            ),
            4 => format!("{} {relation} {}", self.number(dice), self.number(dice)),
            5 => format!("c({}) {relation} {}", time(dice), dice.pick(&["c(@-1)", "m", "c(1)", "k(-@)"])),
            _ => format!("#{} {{ x(T),T : T = 0..@ }} {relation} {}", dice.pick(&["sum", "max"]), dice.between(1, 5)),
        };
        format!("{sign}{positive}")
    }

    fn body(&self, dice: &mut Dice) -> String {
        dice.list(1..=3, |dice| self.literal(dice)).join(", ")
    }

    fn rules(&self, dice: &mut Dice) -> String {
        let externals = (1..=2).filter(|_| dice.percent(35)).map(|it| format!("#external e(@,{it}).\n")).join("");
        let guess = dice.pick(&["{ a(@,1) }.\n", "{ a(@,1..2) } 1.\n", "", "a(@,1); a(@,2).\n"]);
        let terms = if self.has_functions { dice.several(1..=3, |dice| self.assignment(dice)) } else { Vec::new() };
        externals + guess + &terms.concat() + &dice.several(1..=5, |dice| self.rule(dice) + "\n").concat()
    }

    fn assignment(&self, dice: &mut Dice) -> String {
        let (value, body) = (self.number(dice), self.body(dice));
        match dice.weighted(&[4, 4, 3, 3, 2, 2, 2, 1]) {
            0 => format!("x(@) in {{ {} }}.\n", dice.pick(&["0..1", "1..3", "x(@-1), 2", "x(@-1)+1, x(@-1)-1"])),
            1 => format!("x(@) ^= x(@-1).\nx(@) := {} :- {body}.\n", dice.between(0, 3)),
            // A value that rests on itself has no finite translation.
            2 => format!("y(@) := {} :- {body}.\n", value.replace("y(@)", "y(@-1)").replace("y(1)", "y(@-1)")),
            3 => format!("y(@) ^= y(@-1).\ny(@) := y(@-1) + {} :- a(@,1).\n", dice.pick(&["1", "x(@-1)", "100"])),
            4 => format!("c(@) in {{ {} }}.\n", dice.pick(&["m, k(-@)", "c(@-1), b", "z, 1", "c(@-1), \"s\""])),
            5 => "c(@) ^= c(@-1).\nc(@) := k(-@) :- a(@,2).\n".to_owned(),
            6 => format!("{{ x(@) := {} }} :- {body}.\n", dice.between(0, 3)),
            _ => format!("w(@) in {{ 0..{} }}.\n:- w(@) > {}.\n", dice.pick(&[70, 200]), dice.pick(&["1", "x(0)"])),
        }
    }

    fn rule(&self, dice: &mut Dice) -> String {
        let head = |dice: &mut Dice| format!("a(@,{})", dice.between(1, 3));
        let body = self.body(dice);
        match dice.weighted(&[10, 3, 2, 3, 1, 1, 3, 1, 1, 1, 1]) {
            0 => format!("{} :- {body}.", head(dice)),
            1 => format!("{{ {} }} :- {body}.", head(dice)),
            2 => format!("{}; {} :- {body}.", head(dice), head(dice)),
            3 => format!(":- {}, {body}.", self.atom(dice)),
            4 => format!("-a(@-1,{}) :- {body}.", dice.between(1, 3)),
            5 => format!("a(@,I+1) :- a(@,I), I < 3, {body}.\na(@,1) :- a({},3).", time(dice)),
            6 => {
                let weight = if self.has_functions && dice.percent(60) {
                    self.number(dice)
                } else {
                    dice.between(-2, 2).to_string()
                };

                format!(":~ {body}. [{weight}{}{}]", dice.pick(&["", "§1"]), dice.pick(&[",@", "", ",u"]))
            }
            7 => format!("#show s({}) : {body}.", dice.pick(&["1", "@"])),
            8 => format!("#edge ({},{}) : {body}.", dice.between(1, 3), dice.between(1, 3)),
            9 => format!("#heuristic {} : {body}. [@,{}]", head(dice), dice.pick(&["true", "false", "level", "sign"])),
            _ => dice.pick(&["#show a/2.", "#show e/2.", "#show x/1."]).to_owned(),
        }
    }
}

/// A program for `#include <incmode>` that makes three calls.
pub fn horizon(dice: &mut Dice, has_functions: bool) -> String {
    let writer = Writer { has_functions, ..Writer::default() };
    let base = if has_functions { DECLARATIONS } else { "" };
    let (step, check) = (writer.rules(dice), writer.body(dice));
    // Shown terms and costs are left out, since only whole answer sets are compared.
    let step = step.lines().filter(|line| !line.starts_with("#show s") && !line.starts_with(":~")).join("\n");
    let parts = format!("#program step(t).\n{step}\n#program check(t).\n:- query(t), {check}.\n");
    format!("#include <incmode>.\n#const imin = 3. #const imax = 3.\n{base}{}", parts.replace('@', "t"))
}
