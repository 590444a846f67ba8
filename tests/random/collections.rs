//! Holds each list and set built-in against a plain model of it, on vectors and ordered sets.

use std::collections::BTreeSet;
use std::fmt;

use itertools::Itertools;

use crate::batch;
use crate::dice::Dice;
use crate::outcome::Outcome;
use crate::trial::Trial;

/// The derived order is the one in which a set prints its members.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Integer(i64),
    Constant(&'static str),
    List(Vec<Item>),
    /// With its size, by which sets compare first.
    Set(usize, BTreeSet<Item>),
}

use Item::{Constant, Integer, List, Set};

impl fmt::Display for Item {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Integer(number) => write!(out, "{number}"),
            Constant(name) => write!(out, "{name}"),
            List(items) => write!(out, "[{}]", items.iter().format(",")),
            Set(_, members) => write!(out, "{{{}}}", members.iter().format(",")),
        }
    }
}

fn list<'a>(items: impl IntoIterator<Item = &'a Item>) -> Item {
    List(items.into_iter().cloned().collect())
}

fn set<'a>(members: impl IntoIterator<Item = &'a Item>) -> Item {
    let members: BTreeSet<Item> = members.into_iter().cloned().collect();
    Set(members.len(), members)
}

fn leaves(item: &Item) -> Vec<&Item> {
    if let List(items) = item { items.iter().flat_map(leaves).collect() } else { vec![item] }
}

fn without(items: &[Item], index: usize) -> Item {
    list(items[..index].iter().chain(&items[index + 1..]))
}

/// Each built-in with the kinds of its arguments: list, set, element, position.
const TERMS: [(&str, &str); 20] = [
    ("list", "ee"),
    ("head", "l"),
    ("tail", "l"),
    ("last", "l"),
    ("length", "l"),
    ("append", "ll"),
    ("reverse", "l"),
    ("flatten", "l"),
    ("delete", "le"),
    ("delNth", "lp"),
    ("memberNth", "lp"),
    ("insNth", "lep"),
    ("insLast", "le"),
    ("set", "eee"),
    ("card", "s"),
    ("union", "ss"),
    ("intersection", "ss"),
    ("difference", "ss"),
    ("delete", "se"),
    ("insert", "se"),
];

/// `None` is undefined.
fn model(name: &str, arguments: &[Item]) -> Option<Item> {
    let index = |position: &i64, places: usize| usize::try_from(position - 1).ok().filter(|&index| index < places);
    Some(match (name, arguments) {
        ("list", _) => list(arguments),
        ("head", [List(items)]) => items.first()?.clone(),
        ("tail", [List(items)]) => list(items.get(1..)?),
        ("last", [List(items)]) => items.last()?.clone(),
        ("length", [List(items)]) => Integer(items.len() as i64),
        ("append", [List(front), List(back)]) => list(front.iter().chain(back)),
        ("reverse", [List(items)]) => list(items.iter().rev()),
        ("flatten", [whole @ List(_)]) => list(leaves(whole)),
        ("delete", [List(items), gone]) => list(items.iter().filter(|item| *item != gone)),
        ("delNth", [List(items), Integer(position)]) => without(items, index(position, items.len())?),
        ("memberNth", [List(items), Integer(position)]) => items[index(position, items.len())?].clone(),
        ("insNth", [List(items), new, Integer(position)]) => {
            let (front, back) = items.split_at(index(position, items.len() + 1)?);
            list(front.iter().chain([new]).chain(back))
        }
        ("insLast", [List(items), new]) => list(items.iter().chain([new])),
        ("set", _) => set(arguments),
        ("card", [Set(size, _)]) => Integer(*size as i64),
        ("union", [Set(_, one), Set(_, other)]) => set(one.union(other)),
        ("intersection", [Set(_, one), Set(_, other)]) => set(one.intersection(other)),
        ("difference", [Set(_, one), Set(_, other)]) => set(one.difference(other)),
        ("delete", [Set(_, members), gone]) => set(members.iter().filter(|member| *member != gone)),
        ("insert", [Set(_, members), new]) => set(members.iter().chain([new])),
        _ => return None,
    })
}

/// Each test as a body over the inputs `A` and `B`, with their kinds and the atom that it derives.
const TESTS: [(&str, &str, &str); 9] = [
    ("#member(A,B)", "el", "r"),
    ("#member(A,B)", "es", "r"),
    ("#subList(A,B)", "ll", "r"),
    ("#subSet(A,B)", "ss", "r"),
    ("#member(E,A)", "l", "r(E)"),
    ("#member(E,A)", "s", "r(E)"),
    ("#select(E,A,R)", "l", "r(E,R)"),
    ("#select(A,B,R)", "el", "r(R)"),
    ("A = [E|R]", "l", "r(E,R)"),
];

fn solutions(body: &str, inputs: &[Item]) -> Vec<String> {
    let when = |holds: bool| holds.then(|| "r".to_owned()).into_iter().collect();
    let selection = |items: &[Item], index: usize| format!("r({},{})", items[index], without(items, index));
    match (body, inputs) {
        ("#member(A,B)", [item, List(items)]) => when(items.contains(item)),
        ("#member(A,B)", [item, Set(_, members)]) => when(members.contains(item)),
        ("#subList(A,B)", [List(part), List(whole)]) => when((0..=whole.len()).any(|at| whole[at..].starts_with(part))),
        ("#subSet(A,B)", [Set(_, part), Set(_, whole)]) => when(part.is_subset(whole)),
        ("#member(E,A)", [List(items)]) => items.iter().map(|item| format!("r({item})")).collect(),
        ("#member(E,A)", [Set(_, members)]) => members.iter().map(|member| format!("r({member})")).collect(),
        ("#select(E,A,R)", [List(items)]) => (0..items.len()).map(|index| selection(items, index)).collect(),
        ("#select(A,B,R)", [wanted, List(items)]) => {
            items.iter().positions(|item| item == wanted).map(|index| format!("r({})", without(items, index))).collect()
        }
        ("A = [E|R]", [List(items)]) if !items.is_empty() => vec![selection(items, 0)],
        _ => Vec::new(),
    }
}

/// An item of that kind, or now and then of a wrong one, and a way to write it.
fn argument(dice: &mut Dice, kind: char, depth: u32) -> (Item, String) {
    let kind =
        if depth > 0 && dice.percent(if kind == 'e' { 20 } else { 6 }) { dice.pick(&['l', 's', 'e']) } else { kind };
    let item = match kind {
        'p' => Integer(dice.between(0, 4)),
        'e' => dice.pick(&[Integer(1), Integer(2), Constant("u"), Integer(-1)]),
        _ => {
            let parts = dice.list(0..=4, |dice| argument(dice, 'e', depth.saturating_sub(1)));
            let (items, written) = (parts.iter().map(|(item, _)| item), parts.iter().map(|(_, text)| text).join(","));
            return if kind == 'l' {
                (list(items), format!("[{written}]"))
            } else {
                (set(items), format!("#set({written})"))
            };
        }
    };
    (item.clone(), item.to_string())
}

/// Runs `rule`, whose inputs are `A`, `B` and `C`, written in place, held by facts, or as the values of functions.
fn judge(
    dice: &mut Dice,
    variant: &str,
    rule: &str,
    kinds: &str,
    shown: impl Fn(&[Item]) -> Vec<String>,
) -> batch::Verdict {
    let (inputs, written): (Vec<_>, Vec<_>) =
        kinds.chars().map(|kind| dice.part(|dice| argument(dice, kind, 2))).unzip();
    let (mut text, mut rule) = ("#show r/0. #show r/1. #show r/2.\n".to_owned(), rule.to_owned());
    let passing = dice.below(4);
    for (variable, input) in ["A", "B", "C"].into_iter().zip(written) {
        let name = variable.to_lowercase();
        match passing {
            0 => rule = rule.replace(variable, &input),
            1 => (text, rule) = (format!("{text}{name}({input}).\n"), format!("{rule}, {name}({variable})")),
            2 => (text, rule) = (format!("{text}{name} := {input}.\n"), rule.replace(variable, &name)),
            _ => {
                (text, rule) =
                    (format!("{text}{name} in {{ {input}; 9 }}. :- {name} = 9.\n"), rule.replace(variable, &name))
            }
        }
    }
    let truth = |_: &str, question| Outcome::new(question, vec![shown(&inputs)], Vec::new());
    Trial::new(format!("{text}{rule}.\n"), variant, truth).on_engines(&["direct", "translated"])?.verdict()
}

#[test]
fn terms_agree_with_their_models() {
    batch::run(2000, "default", |dice, variant| {
        let (name, kinds) = dice.pick(&TERMS);
        let inputs = ["A", "B", "C"][..kinds.len()].join(",");
        let rule = match dice.below(3) {
            0 => format!("r(#{name}({inputs})) :- #true"),
            1 => format!("r(R) :- R = #{name}({inputs})"),
            _ => format!("r(R) :- #{name}({inputs},R)"),
        };
        judge(dice, variant, &rule, kinds, |inputs| {
            model(name, inputs).iter().map(|item| format!("r({item})")).collect()
        })
    });
}

#[test]
fn tests_agree_with_their_models() {
    batch::run(1000, "default", |dice, variant| {
        let (body, kinds, head) = dice.pick(&TESTS);
        judge(dice, variant, &format!("{head} :- {body}"), kinds, |inputs| solutions(body, inputs))
    });
}
