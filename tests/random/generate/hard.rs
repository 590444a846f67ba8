//! Mid-sized programs with positive loops, on which a solver has to search.

use itertools::Itertools;

use crate::dice::Dice;

pub fn program(dice: &mut Dice) -> String {
    let families = [loops, cycles, saturation, covering];
    let statements = families[dice.weighted(&[5, 2, 2, 2])](dice);
    statements.iter().map(|statement| format!("{statement}\n")).collect()
}

fn atom(dice: &mut Dice, name: &str, count: usize) -> String {
    format!("{name}({})", dice.below(count))
}

fn signed(dice: &mut Dice, atom: String) -> String {
    if dice.percent(50) { format!("not {atom}") } else { atom }
}

fn weighted_sum(dice: &mut Dice, lightest: i64, mut literal: impl FnMut(&mut Dice) -> String) -> String {
    let mut index = 0..;
    let element =
        |dice: &mut Dice| format!("{},{} : {}", dice.between(lightest, 4), index.next().unwrap_or(0), literal(dice));
    dice.list(2..=7, element).join("; ")
}

fn objective(dice: &mut Dice, mut literal: impl FnMut(&mut Dice) -> String) -> Vec<String> {
    let penalty = |dice: &mut Dice| {
        format!(":~ {}. [{}@{},{}]", literal(dice), dice.between(-3, 9), dice.pick(&[0, 0, 0, 1]), dice.below(100))
    };
    if dice.percent(35) { dice.several(8..=25, penalty) } else { Vec::new() }
}

/// Free atoms `c`, atoms `d` that random rules derive from them and from each other, and clauses over both.
fn loops(dice: &mut Dice) -> Vec<String> {
    let (free, derived) = (20 + dice.below(70), 10 + dice.below(50));
    let (disjunctive, aggregating) = (dice.pick(&[0, 0, 2]), dice.pick(&[0, 2]));
    let any = |dice: &mut Dice| {
        let atom = if dice.percent(25) { atom(dice, "d", derived) } else { atom(dice, "c", free) };
        signed(dice, atom)
    };
    let looping = |dice: &mut Dice| if dice.percent(70) { atom(dice, "d", derived) } else { any(dice) };
    let mut statements = vec![format!("{{ c(0..{}) }}.", free - 1)];
    statements.extend(dice.several(2 * derived..=3 * derived, |dice| {
        let (head, other, link, guard) = (atom(dice, "d", derived), atom(dice, "d", derived), looping(dice), any(dice));
        match dice.weighted(&[16, 4, 1, disjunctive, aggregating, aggregating / 2, aggregating / 2]) {
            0 => format!("{head} :- {link}, {guard}."),
            1 => format!("{head} :- {}, {guard}.", atom(dice, "c", free)),
            2 => format!("{{ {head} }} :- {link}, {other}, {guard}."),
            3 => format!("{head}; {other} :- {link}, {guard}."),
            4 => format!("{head} :- #sum {{ {} }} >= {}.", weighted_sum(dice, 1, looping), dice.between(3, 9)),
            5 => {
                let sum = weighted_sum(dice, -3, looping);
                format!(
                    "{head} :- {guard}, #sum {{ {sum} }} {} {}.",
                    dice.pick(&[">=", "!=", "=", "<="]),
                    dice.between(0, 4)
                )
            }
            _ => format!("{head} :- {guard}; {other} : {link}."),
        }
    }));
    statements.extend(dice.several(7 * free / 2..=9 * free / 2, |dice| match dice.percent(2) {
        false => format!(":- {}.", (0..3).map(|_| any(dice)).join(", ")),
        true => format!(":- #sum {{ {} }} > {}.", weighted_sum(dice, -1, any), dice.between(4, 9)),
    }));
    statements.extend(objective(dice, any));
    statements
}

fn graph(dice: &mut Dice, nodes: usize, degree: usize) -> Vec<String> {
    let arc = |dice: &mut Dice| format!("arc({},{},{}).", dice.below(nodes), dice.below(nodes), dice.between(1, 9));
    let mut statements = dice.several(degree * nodes..=(degree + 1) * nodes, arc);
    statements.push(format!("node(0..{}). #show take/2.", nodes - 1));
    statements
}

fn cycles(dice: &mut Dice) -> Vec<String> {
    let nodes = 7 + dice.below(8);
    let mut statements = graph(dice, nodes, 4);
    statements.push("{ take(X,Y) : arc(X,Y,_) } = 1 :- node(X).".to_owned());
    statements.push(dice.pick(&[":- node(Y), 2 { take(X,Y) }.", ":- take(X,Y), take(Z,Y), X < Z.", ""]).to_owned());
    statements.push(match dice.percent(25) {
        false => "seen(Y) :- take(0,Y). seen(Y) :- seen(X), take(X,Y). :- node(X), not seen(X).".to_owned(),
        true => "#edge (X,Y) : take(X,Y), Y != 0. :- node(Y), not take(_,Y).".to_owned(),
    });
    let total = "{ W,X : take(X,Y), arc(X,Y,W) }";
    statements.push(match dice.below(3) {
        0 => String::new(),
        1 => format!("#minimize {total}."),
        _ => format!(":- #sum {total} > {}.", 5 * nodes),
    });
    statements
}

/// Is there a choice of `x` under which every choice of `y` satisfies one of some conjunctions?
fn saturation(dice: &mut Dice) -> Vec<String> {
    let (outer, inner) = (5 + dice.below(6), 4 + dice.below(6));
    let mut statements = vec![
        format!("{{ x(0..{}) }}. y(I); n(I) :- I = 0..{}.", outer - 1, inner - 1),
        format!("y(0..{0}) :- w. n(0..{0}) :- w. #show x/1. #show w/0.", inner - 1),
        if dice.percent(20) { "#minimize { 1 : not w; 1,I : x(I) }." } else { ":- not w." }.to_owned(),
    ];
    statements.extend(dice.several(4 * inner..=8 * inner, |dice| {
        let chosen = atom(dice, "x", outer);
        let chosen = signed(dice, chosen);
        let mut universal = || {
            let name = dice.pick(&["y", "n"]);
            atom(dice, name, inner)
        };
        format!("w :- {chosen}, {}, {}.", universal(), universal())
    }));
    statements
}

/// Influence spreads from a few seeds, once the arcs into a node weigh enough.
fn covering(dice: &mut Dice) -> Vec<String> {
    let nodes = 10 + dice.below(10);
    let mut statements = graph(dice, nodes, 3);
    statements.push(format!("{{ take(X,0) : node(X) }} {}. on(X) :- take(X,0).", nodes / 4 + dice.below(2)));
    statements.push(format!("on(Y) :- node(Y), #sum {{ W,X : arc(X,Y,W), on(X) }} >= {}.", dice.between(6, 14)));
    statements.push(format!(":- #count {{ X : node(X), not on(X) }} > {}.", dice.below(3)));
    statements.extend(objective(dice, |dice| atom(dice, "on", nodes)));
    statements
}
