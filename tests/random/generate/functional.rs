//! Small programs with evaluable functions in every place that takes them.
//!
//! There are few symbols, so that rules meet: loops through values, clashes and undefined terms are common.

use crate::dice::Dice;
use crate::reference::syntax::*;
use crate::reference::value::Value;

const FUNCTIONS: [Signature; 4] = [signature("f", 0), signature("g", 0), signature("h", 1), signature("k", 0)];
const PREDICATES: [Signature; 6] = [
    signature("a", 0),
    signature("b", 0),
    signature("p", 1),
    signature("q", 1),
    signature("-a", 0),
    signature("-p", 1),
];
const VARIABLES: [Name; 6] = ["X", "Y", "Z", "U", "V", "W"];
pub const RELATIONS: [Relation; 7] = {
    use Relation::*;
    [Equal, Apart, Unequal, Less, AtMost, Greater, AtLeast]
};

pub const fn signature(name: Name, arity: usize) -> Signature {
    Signature { name, arity }
}

pub fn sign(dice: &mut Dice) -> Sign {
    [Sign::Positive, Sign::Not, Sign::NotNot][dice.weighted(&[12, 7, 1])]
}

/// How much of the language a program may use.
#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    /// No aggregates, conditional literals, disjunctions or objectives.
    Normal,
    Whole,
}

pub fn program(dice: &mut Dice, language: Language) -> Program {
    let mut maker = Maker {
        arithmetic: dice.pick(&[0, 1, 1]),
        symbols: dice.pick(&[0, 0, 1]),
        extended: if language == Language::Whole { dice.pick(&[0, 1, 1]) } else { 0 },
        bound: Vec::new(),
        used: [false; 4],
        assigned: [false; 4],
    };
    let mut rules = dice.several(2..=4, |dice| maker.source(dice));
    rules.extend(dice.several(1..=5, |dice| maker.rule(dice)));
    let filters = if dice.percent(15) { dice.list(1..=3, filter) } else { Vec::new() };
    let declared = (0..FUNCTIONS.len()).filter(|&index| maker.used[index] && !maker.assigned[index]);
    Program { declared: declared.map(|index| FUNCTIONS[index]).collect(), rules, filters }
}

fn filter(dice: &mut Dice) -> Filter {
    match dice.weighted(&[1, 3, 3, 3]) {
        0 => Filter::Nothing,
        1 => Filter::Show(dice.pick(&PREDICATES)),
        2 => Filter::Show(dice.pick(&FUNCTIONS)),
        _ => Filter::ShowFunction(dice.pick(&FUNCTIONS)),
    }
}

struct Maker {
    // Each of these three is 0 or 1, and multiplies the weights of a group of constructs.
    arithmetic: u32,
    symbols: u32,
    extended: u32,
    bound: Vec<Name>,
    used: [bool; 4],
    assigned: [bool; 4],
}

/// Terms and literals.
impl Maker {
    fn constant(&mut self, dice: &mut Dice) -> Term {
        match dice.weighted(&[20, 5 * self.symbols, self.symbols, self.arithmetic]) {
            0 => Term::number(dice.between(0, 2)),
            1 => Term::Value(Value::constant(dice.pick(&["x", "y"]))),
            2 => Term::Value(dice.pick(&[Value::Text("s"), Value::Infimum, Value::Supremum])),
            _ => Term::number(dice.pick(&[-1, 3, -2])),
        }
    }

    fn application(&mut self, dice: &mut Dice, mut argument: impl FnMut(&mut Self, &mut Dice) -> Term) -> Target {
        let index = dice.weighted(&[4, 4, 4, 1]);
        self.used[index] = true;
        let Signature { name, arity } = FUNCTIONS[index];
        Target::new(name, (0..arity).map(|_| argument(self, dice)).collect::<Vec<_>>())
    }

    fn evaluable(&mut self, dice: &mut Dice, depth: u32) -> Term {
        dice.part(|dice| self.application(dice, |maker, dice| maker.term(dice, depth.saturating_sub(1))).term())
    }

    fn term(&mut self, dice: &mut Dice, depth: u32) -> Term {
        use Operation::*;
        let (deeper, variable) = (depth.min(1), u32::from(!self.bound.is_empty()));
        let compound = [3 * self.arithmetic, self.arithmetic, 2 * self.symbols].map(|weight| weight * deeper);
        dice.part(|dice| match dice.weighted(&[7, 10 * variable, 7 * deeper, compound[0], compound[1], compound[2]]) {
            0 => self.constant(dice),
            1 => Term::Variable(dice.pick(&self.bound)),
            2 => self.evaluable(dice, depth),
            3 => {
                let operation = dice.pick(&[Add, Subtract, Add, Multiply, Divide, Divide, Remainder]);
                self.term(dice, depth - 1).with(operation, self.term(dice, depth - 1))
            }
            4 => Term::Compound(dice.pick(&[Negate, Absolute]), vec![self.term(dice, depth - 1)]),
            _ if dice.percent(25) => self.term(dice, depth - 1).with(Construct(""), self.term(dice, depth - 1)),
            _ => Term::Compound(Construct("c"), vec![self.term(dice, depth - 1)]),
        })
    }

    /// A term that may stand for several.
    fn spread(&mut self, dice: &mut Dice) -> Term {
        dice.part(|dice| match dice.weighted(&[24, 2, 1]) {
            0 => self.term(dice, 2),
            1 => Term::number(dice.between(0, 1)).with(Operation::Interval, self.term(dice, 1)),
            _ => self.term(dice, 1).with(Operation::Pool, self.term(dice, 1)),
        })
    }

    /// A term that is undefined only by way of an evaluable term, for the places where clingo has its own rules
    /// for undefined operations.
    fn careful(&mut self, dice: &mut Dice) -> Term {
        match self.term(dice, 2) {
            term @ Term::Compound(..) if !term.is_evaluable() => Term::number(1),
            term => term,
        }
    }

    fn atom(&mut self, dice: &mut Dice, mut argument: impl FnMut(&mut Self, &mut Dice) -> Term) -> (Name, Vec<Term>) {
        let Signature { name, arity } = PREDICATES[dice.weighted(&[8, 6, 10, 4, 1, 1])];
        (name, (0..arity).map(|_| argument(self, dice)).collect())
    }

    fn test(&mut self, dice: &mut Dice) -> Literal {
        let literal = match dice.weighted(&[10, 10, 2, 2, 1]) {
            0 => {
                let (name, arguments) = self.atom(dice, Self::spread);
                Literal::atom(name, arguments)
            }
            1 => self.evaluable(dice, 2).compared(RELATIONS[dice.weighted(&[6, 4, 1, 1, 1, 1, 1])], self.spread(dice)),
            2 => self.term(dice, 2).compared(dice.pick(&RELATIONS), self.term(dice, 2)),
            3 => self.evaluable(dice, 2).compared(Relation::Equal, Term::Anonymous),
            _ => Literal::atom("p", [Term::Anonymous]),
        };
        literal.signed(sign(dice))
    }

    fn fresh(&self) -> Name {
        VARIABLES.into_iter().find(|name| !self.bound.contains(name)).expect("a variable is left")
    }

    fn binder(&mut self, dice: &mut Dice, name: Name) -> Literal {
        let variable = Term::Variable(name);
        let pattern = match dice.weighted(&[10, self.arithmetic, 2 * self.symbols]) {
            0 => variable.clone(),
            1 => variable.clone().plus(dice.pick(&[1, -1])),
            _ => Term::Compound(Operation::Construct("c"), vec![variable.clone()]),
        };
        let literal = match dice.weighted(&[8, 6, 2, 3, 1]) {
            0 => Literal::atom(dice.pick(&["p", "p", "q"]), [pattern]),
            1 => self.evaluable(dice, 2).compared(Relation::Equal, pattern),
            2 => variable.compared(Relation::Equal, self.spread(dice)),
            3 => self.h_of(variable).compared(dice.pick(&RELATIONS), self.term(dice, 1)),
            _ => Literal::atom("p", [self.h_of(variable)]),
        };
        self.bound.push(name);
        literal
    }

    fn h_of(&mut self, argument: Term) -> Term {
        self.used[2] = true;
        Term::apply("h", [argument])
    }

    fn literal(&mut self, dice: &mut Dice, most_variables: usize) -> Literal {
        if self.bound.len() < most_variables && dice.percent(30) {
            self.binder(dice, self.fresh())
        } else {
            self.test(dice)
        }
    }
}

/// Elements and aggregates. A local variable has a name that no global one takes later.
impl Maker {
    fn local<T>(
        &mut self,
        dice: &mut Dice,
        shortest: usize,
        make: impl FnOnce(&mut Self, &mut Dice) -> T,
    ) -> (T, Vec<Literal>) {
        let globals = self.bound.len();
        let mut condition = Vec::new();
        if dice.percent(45) {
            condition.push(dice.part(|dice| self.binder(dice, "L")));
        }
        let lengths = shortest.saturating_sub(condition.len())..=1 + usize::from(dice.percent(15));
        condition.extend(dice.list(lengths, |dice| self.test(dice)));
        let made = dice.part(|dice| make(self, dice));
        self.bound.truncate(globals);
        (made, condition)
    }

    fn tuple(&mut self, dice: &mut Dice) -> Vec<Term> {
        let mut tuple = vec![self.spread(dice)];
        tuple.extend(dice.list(0..=1, |dice| self.term(dice, 1)));
        tuple
    }

    fn guards(&mut self, dice: &mut Dice, chances: &[u32; 3]) -> Vec<Guard> {
        let (count, starts_left) = (dice.weighted(chances), dice.percent(50));
        let guard = |index| Guard {
            relation: RELATIONS[dice.weighted(&[3, 0, 2, 1, 3, 2, 3])],
            bound: if dice.percent(35) { self.careful(dice) } else { Term::number(dice.between(0, 2)) },
            is_left: index == 0 && (starts_left || count == 2),
        };
        (0..count).map(guard).collect()
    }

    fn unguarded(&mut self, dice: &mut Dice, folds: &[Fold]) -> Aggregate {
        let fold = dice.pick(folds);
        let elements = dice.list(1..=3, |dice| {
            if fold != Fold::Atoms {
                let (tuple, condition) = self.local(dice, 0, Self::tuple);
                return Element::tuple(tuple, condition);
            }
            let ((name, arguments), condition) = self.local(dice, 0, |maker, dice| maker.atom(dice, Self::careful));
            let counted = Term::Compound(Operation::Construct(name), arguments.clone());
            // The atom comes first for the printer, so the evaluator binds the local variable over the universe.
            let is_in_universe = condition.first().is_none_or(|first| matches!(first.test, Test::Predicate(_)));
            let condition = if is_in_universe { condition } else { vec![Literal::atom("p", [Term::Variable("L")])] };
            Element::tuple([counted], [vec![Literal::atom(name, arguments)], condition].concat())
        });
        Aggregate { fold, elements, guards: Vec::new() }
    }

    fn premise(&mut self, dice: &mut Dice) -> Premise {
        let may_bind = u32::from(self.bound.len() < 2);
        match dice.weighted(&[20, 3 * self.extended, 4 * self.extended, may_bind * self.extended]) {
            0 => Premise::Literal(self.literal(dice, 2)),
            1 => {
                let (literal, condition) = self.local(dice, 1, Self::test);
                Premise::Conditional(literal, condition)
            }
            2 => {
                let aggregate = self.unguarded(dice, &FOLDS);
                Premise::Aggregate(sign(dice), Aggregate { guards: self.guards(dice, &[0, 4, 1]), ..aggregate })
            }
            _ => {
                let (aggregate, name) = (self.unguarded(dice, &FOLDS), self.fresh());
                self.bound.push(name);
                let guard = Guard { relation: Relation::Equal, bound: Term::Variable(name), is_left: true };
                Premise::Aggregate(Sign::Positive, Aggregate { guards: vec![guard], ..aggregate })
            }
        }
    }
}

const FOLDS: [Fold; 7] = [Fold::Count, Fold::Sum, Fold::Sum, Fold::SumPlus, Fold::Min, Fold::Max, Fold::Atoms];

/// Heads and rules.
impl Maker {
    fn target(&mut self, dice: &mut Dice, argument: fn(&mut Self, &mut Dice) -> Term) -> Target {
        let target = dice.part(|dice| self.application(dice, argument));
        for (assigned, function) in self.assigned.iter_mut().zip(FUNCTIONS) {
            *assigned |= function.name == target.name;
        }
        target
    }

    fn derived(&mut self, dice: &mut Dice, term: fn(&mut Self, &mut Dice) -> Term) -> Derived {
        if dice.percent(50) {
            return Derived { is_spelt_equal: dice.percent(15), ..self.target(dice, term).gets(term(self, dice)) };
        }
        let (name, arguments) = self.atom(dice, term);
        Derived::atom(name, arguments)
    }

    fn member(&mut self, dice: &mut Dice) -> Head {
        let target = self.target(dice, Self::spread);
        let style = dice.pick(&[SetStyle::Bar, SetStyle::Colon, SetStyle::Bar, SetStyle::Some]);
        if style == SetStyle::Bar && dice.percent(40) {
            // The paper's form. Its variable is local even if the body has one of that name.
            let outside = self.bound.clone();
            self.bound.retain(|name| *name != "X");
            let mut condition = vec![dice.part(|dice| self.binder(dice, "X"))];
            condition.extend(dice.list(0..=1, |dice| self.test(dice)));
            self.bound = outside;
            return Head::Member(target, style, vec![Element::tuple([Term::Variable("X")], condition)]);
        }
        let elements = dice.list(1..=3, |dice| {
            let (term, condition) = self.local(dice, 0, Self::spread);
            let is_global = |term: &Term| matches!(term, Term::Variable(name) if *name != "L");
            // A condition would make a bare variable local.
            let is_bare = matches!(&term, Term::Compound(Operation::Pool, options) if options.iter().any(is_global));
            let keeps_condition = !(is_bare || is_global(&term));
            if keeps_condition {
                Element::tuple([term], condition)
            } else {
                Element::tuple([Term::Variable(self.bound[0])], [])
            }
        });
        Head::Member(target, style, elements)
    }

    fn choice(&mut self, dice: &mut Dice) -> Head {
        let fold =
            if self.extended == 1 && dice.percent(20) { dice.pick(&[Fold::Count, Fold::Max]) } else { Fold::Atoms };
        let elements = dice.list(1..=3, |dice| {
            let ((tuple, derived), condition) = self.local(dice, 0, |maker, dice| {
                (if fold == Fold::Atoms { Vec::new() } else { maker.tuple(dice) }, maker.derived(dice, Self::spread))
            });
            Element { tuple, ..Element::deriving(derived, condition) }
        });
        Head::Choice(Aggregate { fold, elements, guards: self.guards(dice, &[5, 3, 1]) })
    }

    fn disjunct(&mut self, dice: &mut Dice) -> Element {
        if !dice.percent(30) {
            return Element::deriving(self.derived(dice, Self::spread), []);
        }
        let (mut derived, condition) = self.local(dice, 1, |maker, dice| maker.derived(dice, Self::careful));
        derived.is_spelt_equal = false;
        Element::deriving(derived, condition)
    }

    /// A rule that gives the others something to work on.
    fn source(&mut self, dice: &mut Dice) -> Rule {
        self.bound.clear();
        let few = |_: &mut Self, dice: &mut Dice| match dice.percent(40) {
            true => Term::number(0).with(Operation::Interval, Term::number(1)),
            false => Term::number(dice.between(0, 2)),
        };
        let free = |derived| {
            Head::Choice(Aggregate {
                fold: Fold::Atoms,
                elements: vec![Element::deriving(derived, [])],
                guards: vec![],
            })
        };
        let head = match dice.weighted(&[5, 4, 2, 1, 2]) {
            0 => {
                let (name, arguments) = self.atom(dice, few);
                free(Derived::atom(name, arguments))
            }
            1 => {
                let members = dice.list(2..=3, |dice| Element::tuple([self.term(dice, self.symbols)], []));
                Head::Member(self.target(dice, few), SetStyle::Colon, members)
            }
            2 => free(self.target(dice, few).gets(few(self, dice))),
            3 => self.target(dice, few).gets(self.constant(dice)).into(),
            _ => Derived::atom(dice.pick(&["p", "q"]), [few(self, dice)]).into(),
        };
        head.when([])
    }

    fn rule(&mut self, dice: &mut Dice) -> Rule {
        self.bound.clear();
        let extended = self.extended;
        let kind = dice.weighted(&[24, 4, 6, 4, 3, 5 * extended, 2 * extended, 2 * extended, 2 * extended, 2]);
        let is_minimize = kind == 8 && dice.percent(50);
        let lengths = usize::from(kind == 1 || kind == 8 || !dice.percent(20))..=2 + usize::from(dice.percent(15));
        let body = dice.list(lengths, |dice| match is_minimize || kind == 9 {
            true => Premise::Literal(self.literal(dice, 2)),
            false => self.premise(dice),
        });
        let head = dice.part(|dice| match kind {
            0 => self.derived(dice, Self::spread).into(),
            1 => Head::FALSE,
            2 => self.member(dice),
            3 => self.choice(dice),
            4 => Head::Default(self.target(dice, Self::spread), self.spread(dice)),
            5 => Head::Disjunction(dice.list(2..=3, |dice| self.disjunct(dice))),
            6 => Head::AggregateValue(self.target(dice, Self::spread), self.unguarded(dice, &FOLDS[..6])),
            7 => Head::Show(Term::Compound(Operation::Construct("shown"), vec![self.spread(dice)])),
            8 => {
                let mut tuple = self.tuple(dice);
                tuple.insert(1, if dice.percent(30) { self.term(dice, 1) } else { Term::number(0) });
                Head::Penalty { tuple, is_minimize }
            }
            _ => {
                // Only the head binds this variable, as the argument of a term that it evaluates.
                let (variable, value) = (Term::Variable("H"), self.h_of(Term::Variable("H")));
                let derived = match dice.below(3) {
                    0 => Derived::atom("q", [value]),
                    1 => Derived::atom("p", [variable.with(Operation::Construct(""), value)]),
                    _ => self.target(dice, |_, _| Term::Variable("H").plus(1)).gets(value),
                };
                derived.into()
            }
        });
        Rule { head, body, rotation: dice.below(3) }
    }
}
