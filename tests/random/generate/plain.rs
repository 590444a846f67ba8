//! Small programs over the whole of clingo's language, with no evaluable function.
//!
//! Grounding ends, because an argument that can grow stands only in `r/1`, which binds no variable.

use itertools::Itertools;

use crate::dice::Dice;
use crate::generate::functional::Language;

pub const RELATIONS: [&str; 7] = ["=", "!=", "<", "<=", ">", ">=", "=="];
const AGGREGATES: [&str; 6] = ["#count", "#sum", "#sum", "#sum+", "#min", "#max"];
const SIGNS: [&str; 3] = ["", "not ", "not not "];

pub fn program(dice: &mut Dice, language: Language) -> String {
    let extended = u32::from(language == Language::Whole);
    let mut maker = Maker {
        odd: dice.pick(&[0, 1, 1]),
        first_order: dice.pick(&[0, 1, 1, 1]),
        extended,
        has_conditional_disjuncts: dice.percent(30),
        bound: vec![],
    };
    let mut statements = dice.several(2..=4, |dice| maker.source(dice));
    statements.extend(dice.several(1..=6, |dice| maker.statement(dice)));
    if statements
        .iter()
        .any(|statement| [" t,", " t;", " t.", " t ", " s(", " w("].iter().any(|word| statement.contains(word)))
    {
        statements.push("{ t; s(1) }. s(0). w(0,1).".to_owned());
    }
    if statements.iter().any(|statement| statement.contains("kk")) {
        statements.push(format!("#const kk = {}.", dice.pick(&["1", "x", "1+1", "f(1)", "-1"])));
    }
    statements.iter().map(|statement| format!("{statement}\n")).collect()
}

#[derive(Clone, Copy)]
struct Variable {
    name: &'static str,
    /// Whether it takes only values that are in atoms already.
    is_tame: bool,
}

struct Maker {
    // Each of these three is 0 or 1, and multiplies the weights of a group of constructs.
    odd: u32,
    first_order: u32,
    extended: u32,
    /// clingo can lose a recursive aggregate or conditional literal beside these (docs/differences.md).
    has_conditional_disjuncts: bool,
    bound: Vec<Variable>,
}

fn after(neck: &str, text: &str) -> String {
    if text.is_empty() { String::new() } else { format!(" {neck} {text}") }
}

/// The same literals over `s/1`, `t/0` and `w/2`, which no rule with a body derives.
fn underived(text: &str) -> String {
    let tokens = text.split_inclusive(|character: char| !character.is_alphanumeric()).map(|token| {
        let (word, rest) = token.split_at(token.trim_end_matches(|it: char| !it.is_alphanumeric()).len());
        let word = match word {
            "a" | "b" | "c" | "d" | "v" | "in" => "t",
            "p" | "q" | "r" => "s",
            "e" => "w",
            _ => word,
        };
        format!("{word}{rest}")
    });
    tokens.collect()
}

/// Terms and literals.
impl Maker {
    fn constant(&self, dice: &mut Dice) -> String {
        match dice.weighted(&[16, 3 * self.odd, 2 * self.odd]) {
            0 => dice.between(0, 2).to_string(),
            1 => dice.pick(&["x", "-1", "3", "-2", "kk", "f(1)"]).to_owned(),
            _ => dice
                .pick(&["\"s\"", "#inf", "#sup", "()", "(1,)", "(0,1)", "-x", "-f(0)", "v", "mod", "0x2"])
                .to_owned(),
        }
    }

    fn term(&self, dice: &mut Dice, depth: u32) -> String {
        let (deeper, variable) = (depth.min(1), u32::from(!self.bound.is_empty()));
        let odd = self.odd * deeper;
        dice.part(|dice| {
            let kind = dice.weighted(&[12, 20 * variable, 3 * deeper, 2 * odd, odd, odd, 2 * deeper, 2 * odd, odd]);
            let mut inner = || self.term(dice, depth.saturating_sub(1));
            let (left, right) = if kind < 2 { Default::default() } else { (inner(), inner()) };
            let enclosed = |dice: &mut Dice, text: String| if dice.percent(30) { text } else { format!("({text})") };
            match kind {
                0 => self.constant(dice),
                1 => dice.pick(&self.bound).name.to_owned(),
                2 => format!("{left}{}{right}", dice.pick(&["+", "-", "*"])),
                3 => {
                    let text = format!("{left}{}{right}", dice.pick(&["/", "\\", "&", "?", "^"]));
                    enclosed(dice, text)
                }
                4 => dice.pick(&["-T", "|T|", "~T", "-(T)", "(T)**2", "(2**(T\\3))", "|T;1|"]).replace('T', &left),
                5 => dice
                    .pick(&["f(S)", "(S,T)", "-f(S)", "g(S,T;T)", "(S,;T)"])
                    .replace('S', &left)
                    .replace('T', &right),
                6 => format!("({}..{right}\\3)", dice.between(0, 1)),
                7 => format!("({left};{right})"),
                _ => format!("({left}..{right})"),
            }
        })
    }

    /// An argument of a head, from a finite stock of values.
    fn tame_term(&self, dice: &mut Dice) -> String {
        let tame = self.bound.iter().filter(|variable| variable.is_tame).collect_vec();
        dice.part(|dice| match dice.weighted(&[8, 20 * u32::from(!tame.is_empty()), 4, 2, 2 * self.odd]) {
            0 => self.constant(dice),
            1 => dice.pick(&tame).name.to_owned(),
            2 => format!("({})\\3", self.term(dice, 2)),
            3 => format!("{}..{}", dice.between(0, 2), dice.between(0, 2)),
            _ => format!("({};{})", self.tame_term(dice), self.constant(dice)),
        })
    }

    fn atom(&self, dice: &mut Dice, is_head: bool) -> String {
        let argument = |dice: &mut Dice| if is_head { self.tame_term(dice) } else { self.term(dice, 2) };
        let (first_order, odd) = (self.first_order, self.odd);
        dice.part(|dice| {
            match dice.weighted(&[12, odd, 14 * first_order, 2 * first_order, 2 * first_order, odd * first_order]) {
                0 => dice.pick(&["a", "b", "c", "d"]).to_owned(),
                1 => dice.pick(&["-a", "-b", "v", "in", "a()"]).to_owned(),
                2 => format!("{}({})", ["p", "q", "-p"][dice.weighted(&[8, 6, 1])], argument(dice)),
                3 => format!("e({},{})", argument(dice), argument(dice)),
                4 => format!("r({})", self.term(dice, 2)),
                _ => format!("{}({};{})", dice.pick(&["p", "q", "e"]), argument(dice), argument(dice)),
            }
        })
    }

    fn comparison(&self, dice: &mut Dice, is_negated: bool) -> String {
        let links = 1 + usize::from(dice.percent(20));
        // In clingo, a negated chain is true if it has an operation that is undefined before grounding.
        let depth = if links > 1 && is_negated { 0 } else { 2 };
        let first = self.term(dice, depth);
        (0..links).fold(first, |chain, _| format!("{chain} {} {}", dice.pick(&RELATIONS), self.term(dice, depth)))
    }

    fn test(&self, dice: &mut Dice) -> String {
        let sign = SIGNS[dice.weighted(&[12, 7, 2])];
        let test = match dice.weighted(&[24, 5 * self.first_order, self.odd, 2 * self.first_order]) {
            0 => self.atom(dice, false),
            1 => self.comparison(dice, sign == "not "),
            2 => dice.pick(&["#true", "#false"]).to_owned(),
            _ => dice
                .pick(&["p(_)", "e(_,T)", "e(T,_)", "q(f(_))", "e(_,_)", "p(_;T)"])
                .replace('T', &self.term(dice, 1)),
        };
        format!("{sign}{test}")
    }

    fn binder(&mut self, dice: &mut Dice, name: &'static str) -> String {
        let tame =
            ["p(V)", "q(V)", "p(V)", "e(V,T)", "e(_,V)", "V = 0..2", "e(V,V)", "-p(V)", "0 <= V < 3", "V = (0;x)"];
        let wild = ["V = T", "p(V+1)", "q(2*V)", "p(-V)", "p(1-V)", "q(f(V))", "(V,1) = (T,1)", "V+1 = T", "p(V;V+1)"];
        let is_tame = !dice.percent(20 * self.odd + 5);
        let pattern = if is_tame { tame[dice.weighted(&[8, 8, 4, 2, 2, 4, 1, 1, 2, 1])] } else { dice.pick(&wild) };
        let binder = pattern.replace('V', name).replace('T', &self.term(dice, 1));
        self.bound.push(Variable { name, is_tame });
        binder
    }

    fn literal(&mut self, dice: &mut Dice) -> String {
        match ["X", "Y"].get(self.bound.len()) {
            Some(name) if dice.percent(40 * self.first_order) => self.binder(dice, name),
            _ => self.test(dice),
        }
    }
}

/// Elements and aggregates.
impl Maker {
    /// What `make` gives under a condition, and that condition.
    fn local(
        &mut self,
        dice: &mut Dice,
        shortest: usize,
        make: impl FnOnce(&Self, &mut Dice) -> String,
    ) -> (String, String) {
        let globals = self.bound.len();
        let mut condition = Vec::new();
        for (name, chance) in [("L", 50), ("M", 6)] {
            if dice.percent(chance * self.first_order) {
                condition.push(dice.part(|dice| self.binder(dice, name)));
            }
        }
        let lengths = shortest.saturating_sub(condition.len())..=1 + usize::from(dice.percent(20));
        condition.extend(dice.list(lengths, |dice| self.test(dice)));
        let made = dice.part(|dice| make(self, dice));
        self.bound.truncate(globals);
        (made, condition.join(", "))
    }

    fn element(&mut self, dice: &mut Dice, shortest: usize, make: impl FnOnce(&Self, &mut Dice) -> String) -> String {
        let (made, condition) = self.local(dice, shortest, make);
        format!("{made}{}", after(":", &condition))
    }

    fn weight(&self, dice: &mut Dice) -> String {
        if dice.percent(50) { self.term(dice, 1) } else { dice.pick(&["1", "2", "-1", "3", "-2", "0"]).to_owned() }
    }

    fn tuple(&self, dice: &mut Dice) -> String {
        [self.weight(dice)].into_iter().chain(dice.list(0..=1, |dice| self.term(dice, 1))).join(",")
    }

    fn guarded(&self, dice: &mut Dice, aggregate: &str, chances: &[u32; 4]) -> String {
        let sides = dice.weighted(chances);
        let mut guard = || {
            let relation = if dice.percent(25) { "" } else { dice.pick(&RELATIONS) };
            (relation, if dice.percent(25) { self.term(dice, 1) } else { dice.between(0, 3).to_string() })
        };
        let ((left_relation, left), (right_relation, right)) = (guard(), guard());
        match sides {
            0 => aggregate.to_owned(),
            1 => format!("{aggregate} {right_relation} {right}"),
            2 => format!("{left} {left_relation} {aggregate}"),
            _ => format!("{left} {left_relation} {aggregate} {right_relation} {right}"),
        }
    }

    fn body_aggregate(&mut self, dice: &mut Dice) -> String {
        let name = if dice.percent(25) { "" } else { dice.pick(&AGGREGATES) };
        let shortest = usize::from(!dice.percent(8));
        let elements = dice.list(shortest..=3, |dice| match name {
            "" => self.element(dice, 0, Self::counted),
            _ if dice.percent(3) => format!(": {}", self.test(dice)),
            _ => self.element(dice, 1, Self::tuple),
        });
        format!("{name}{{ {} }}", elements.join("; "))
    }

    fn counted(&self, dice: &mut Dice) -> String {
        let sign = SIGNS[dice.weighted(&[8, 2, 1])];
        format!(
            "{sign}{}",
            if dice.percent(6) { self.comparison(dice, sign == "not ") } else { self.atom(dice, false) }
        )
    }

    fn premise(&mut self, dice: &mut Dice, derives: bool) -> String {
        let assignable = ["X", "Y"].get(self.bound.len()).copied();
        let extended = if derives && self.has_conditional_disjuncts { 0 } else { self.extended };
        match dice.weighted(&[
            20,
            4 * extended,
            7 * extended,
            extended * self.first_order * u32::from(assignable.is_some()),
        ]) {
            0 => self.literal(dice),
            1 => self.element(dice, 1, Self::counted),
            2 => {
                let aggregate = self.body_aggregate(dice);
                format!("{}{}", SIGNS[dice.weighted(&[12, 4, 1])], self.guarded(dice, &aggregate, &[1, 12, 6, 5]))
            }
            _ => {
                let (name, aggregate) = (assignable.unwrap_or("X"), self.body_aggregate(dice));
                self.bound.push(Variable { name, is_tame: false });
                dice.pick(&["V = A", "A = V", "V = A < 3", "V+1 = A"]).replace('V', name).replace('A', &aggregate)
            }
        }
    }

    fn body(&mut self, dice: &mut Dice, shortest: usize, derives: bool) -> String {
        self.bound.clear();
        let longest = 2 + usize::from(dice.percent(20));
        let mut premises = dice.list(shortest..=longest, |dice| self.premise(dice, derives));
        let rotation = dice.below(premises.len().max(1));
        premises.rotate_left(rotation);
        premises.join("; ")
    }
}

/// Heads and statements.
impl Maker {
    /// A comparison with `=` is left out: in a head, flasp reads it as an assignment.
    fn head_literal(&self, dice: &mut Dice) -> String {
        let odd = self.odd * self.extended;
        match dice.weighted(&[40, 3 * self.extended, odd, odd]) {
            0 => self.atom(dice, true),
            1 => format!("{}{}", dice.pick(&SIGNS[1..]), self.atom(dice, false)),
            2 => dice.pick(&["#false", "#true"]).to_owned(),
            _ => format!("{} {} {}", self.term(dice, 1), dice.pick(&RELATIONS[1..6]), self.term(dice, 1)),
        }
    }

    /// No comparison and no pool, which clingo gets wrong here (docs/differences.md).
    fn conditional_disjunct(&self, dice: &mut Dice) -> String {
        let atom = Some(self.atom(dice, true)).filter(|atom| !atom.contains(';'));
        match SIGNS[dice.weighted(&[12, 2, 1])] {
            sign if !sign.is_empty() && dice.percent(40) => format!("{sign}{}", dice.pick(&["p(_)", "e(_,1)"])),
            sign => format!("{sign}{}", atom.as_deref().unwrap_or("a")),
        }
    }

    /// clingo can lose instances of an element whose condition is recursive, above all in a rule with a body
    /// (docs/differences.md).
    fn head_element(
        &mut self,
        dice: &mut Dice,
        has_body: bool,
        shortest: usize,
        make: fn(&Self, &mut Dice) -> String,
    ) -> String {
        if !has_body {
            return self.element(dice, shortest, make);
        }
        let (made, condition) = self.local(dice, shortest, make);
        // clingo makes the variables of a lone element global, so they must differ from the body's local ones.
        format!("{made}{}", after(":", &underived(&condition))).replace('L', "J").replace('M', "K")
    }

    fn head(&mut self, dice: &mut Dice, has_body: bool) -> String {
        let conditional_chance = if self.has_conditional_disjuncts { 60 } else { 0 };
        match dice.weighted(&[20, 7, 7 * self.extended, 3 * self.extended]) {
            0 => self.head_literal(dice),
            1 => {
                let shortest = usize::from(!dice.percent(3));
                let elements = dice.list(shortest..=3, |dice| self.head_element(dice, has_body, 0, Self::head_literal));
                self.guarded(dice, &format!("{{ {} }}", elements.join("; ")), &[8, 3, 2, 2])
            }
            2 => {
                let disjuncts = dice.list(1..=3, |dice| match dice.percent(conditional_chance) {
                    false => self.head_literal(dice),
                    true => self.head_element(dice, has_body, 1, Self::conditional_disjunct),
                });
                // A bar before or after an absolute value would be ambiguous.
                let has_bar = disjuncts.iter().any(|disjunct| disjunct.contains('|'));
                disjuncts.join(if has_bar || dice.percent(50) { "; " } else { " | " })
            }
            _ => {
                let name = dice.pick(&AGGREGATES);
                let element: fn(&Self, &mut Dice) -> String = match name {
                    // clingo counts a negative weight here.
                    "#sum+" => {
                        |maker, dice| format!("{},{} : {}", dice.below(3), maker.tuple(dice), maker.head_literal(dice))
                    }
                    _ => |maker, dice| format!("{} : {}", maker.tuple(dice), maker.head_literal(dice)),
                };
                let elements = dice.list(1..=3, |dice| self.head_element(dice, has_body, 0, element));
                let aggregate = format!("{name}{{ {} }}", elements.join("; "));
                // Without a guard, clingo drops some elements whose weight is no integer and keeps others.
                self.guarded(dice, &aggregate, &[u32::from(name != "#sum"), 4, 3, 2])
            }
        }
    }

    fn penalty(&self, dice: &mut Dice) -> String {
        let priority = if dice.percent(40) { format!("@{}", self.term(dice, 1)) } else { String::new() };
        let rest = dice.list(0..=1, |dice| format!(",{}", self.term(dice, 1))).concat();
        format!("{}{priority}{rest}", self.weight(dice))
    }

    fn directive(&mut self, dice: &mut Dice) -> String {
        let kind = dice.weighted(&[4, 4, 4, 3, 3, 3, 1, 1, 1]);
        if kind == 2 {
            self.bound.clear();
            let elements = dice.list(0..=3, |dice| self.element(dice, 1, Self::penalty));
            return format!("{} {{ {} }}.", dice.pick(&["#minimize", "#maximize"]), elements.join("; "));
        }
        let body = if kind == 4 || kind == 7 {
            // The atoms that a condition on derived atoms declares depend on how much a grounder simplifies.
            self.bound.clear();
            dice.pick(&["", "X = 0..1", "t", "s(X)", "not t"]).to_owned()
        } else {
            self.body(dice, usize::from(kind == 3), false)
        };
        let condition = after(":", &body);
        let signature = dice.pick(&["a/0", "p/1", "q/1", "-p/1", "e/2", "b/0", "-a/0", "r/1"]);
        match kind {
            0 if dice.percent(20) => "#show.".to_owned(),
            0 => format!("#show {signature}."),
            1 if dice.percent(50) => format!("#show t({}){condition}.", self.term(dice, 2)),
            1 if dice.percent(50) => format!("#show {}{condition}.", self.atom(dice, false)),
            1 => format!("#show ({}){condition}.", self.term(dice, 2)),
            3 => format!(":~ {body}. [{}]", self.penalty(dice)),
            4 => {
                // Each value has atoms of its own, which no rule derives: other clashes depend on the order of grounding.
                let (name, value) =
                    dice.pick(&[("off", ""), ("on", " [true]"), ("any", " [free]"), ("off", " [false]")]);
                let user = format!("{} :- {name}({}).", dice.pick(&["a", "b", "p(0)"]), dice.between(0, 1));
                format!("#external {name}({}){condition}.{value}\n{user}", self.tame_term(dice))
            }
            5 => {
                let (from, to) = (self.term(dice, 1), self.term(dice, 1));
                format!("#edge ({from},{to}{}){condition}.", dice.pick(&["", ";1,0", ";1,2;2,0"]))
            }
            6 => {
                let modifier = dice.pick(&["level", "sign", "true", "false", "init", "factor"]);
                format!(
                    "#heuristic {}{condition}. [{},{modifier}]",
                    self.atom(dice, false),
                    dice.pick(&["1", "-1", "2@1"])
                )
            }
            7 => {
                let atoms = match dice.percent(50) {
                    true => signature.to_owned(),
                    false => format!("{}{condition}", dice.pick(&["a", "p(0..1)", "q(Y)", "-a", "e(0;1,Y)"])),
                };
                // Whether any other projected atom is left depends on what grounding simplifies.
                format!("#project {atoms}.\n{{ kept }}.\n#project kept.")
            }
            _ => dice.pick(&["#defined u/1.", "#program base.", "%* a. %* b. *% *%"]).to_owned(),
        }
    }

    fn source(&mut self, dice: &mut Dice) -> String {
        let propositional = ["{ a }.", "{ b }.", "{ a; b }.", "{ c; d }.", "a :- not b. b :- not a.", "{ c } :- a."];
        let first_order = [
            "{ p(0..1) }.",
            "{ q(1..2) }.",
            "p(0..2).",
            "q(1).",
            "{ p(1); q(0) }.",
            "e(0,1). { e(1,2;1,1) }.",
            "{ p(x); q(f(1)) }.",
        ];
        (if dice.percent(60 * self.first_order) { dice.pick(&first_order) } else { dice.pick(&propositional) })
            .to_owned()
    }

    fn statement(&mut self, dice: &mut Dice) -> String {
        match dice.weighted(&[30, 3, 9 * self.extended]) {
            0 => {
                let shortest = usize::from(!dice.percent(15));
                let body = self.body(dice, shortest, true);
                let head = dice.part(|dice| self.head(dice, !body.is_empty()));
                // clingo can lose a rule that has a recursive body and a disjunct with a condition or a pool.
                let has_pool = head.replace("; ", "").contains(';') && (head.contains("; ") || head.contains(" | "));
                let body =
                    if (head.contains(':') || has_pool) && !head.contains('{') { underived(&body) } else { body };
                format!("{head}{}.", after(":-", &body))
            }
            1 => format!(":- {}.", self.body(dice, 2, false)),
            _ => self.directive(dice),
        }
    }
}
