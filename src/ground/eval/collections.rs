//! The built-in operations and tests on lists and sets. `None` means an argument of the wrong kind.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::symbol::{Symbol, Symbols, View};
use crate::syntax::ast::{Builtin, Test};

pub fn apply(builtin: Builtin, arguments: &[Symbol], symbols: &mut Symbols) -> Option<Symbol> {
    match (builtin, arguments) {
        (Builtin::List, _) => Some(prepend(arguments, Symbol::EMPTY_LIST, symbols)),
        (Builtin::Set, _) => Some(symbols.set(arguments.to_vec())),
        (_, &[first, ref rest @ ..]) => match symbols.view(first) {
            View::Set(members) => on_set(builtin, members.to_vec(), rest, symbols),
            _ if symbols.list_length(first).is_some() => on_list(builtin, first, rest, symbols),
            _ => None,
        },
        _ => None,
    }
}

fn on_list(builtin: Builtin, list: Symbol, rest: &[Symbol], symbols: &mut Symbols) -> Option<Symbol> {
    let (items, tail) = match (builtin, rest) {
        (Builtin::Head, []) => return Some(uncons(list, symbols)?.0),
        (Builtin::Tail, []) => return Some(uncons(list, symbols)?.1),
        (Builtin::Last, []) => return items(list, symbols).last(),
        (Builtin::Length, []) => return Some(symbols.integer(symbols.list_length(list)?.into())),
        (Builtin::MemberNth, &[position]) => return items(list, symbols).nth(offset(position, symbols)?),
        (Builtin::Append, &[tail]) => (items(list, symbols).collect(), symbols.list_length(tail).map(|_| tail)?),
        (Builtin::Reverse, []) => (items(list, symbols).collect_vec().into_iter().rev().collect(), Symbol::EMPTY_LIST),
        (Builtin::Flatten, []) => (flatten(list, symbols), Symbol::EMPTY_LIST),
        (Builtin::Delete, &[item]) => {
            (items(list, symbols).filter(|&other| other != item).collect(), Symbol::EMPTY_LIST)
        }
        (Builtin::InsertLast, &[item]) => (items(list, symbols).chain([item]).collect(), Symbol::EMPTY_LIST),
        (Builtin::DeleteNth, &[position]) => {
            let (before, after) = split(list, offset(position, symbols)?, symbols)?;
            (before, uncons(after, symbols)?.1)
        }
        (Builtin::InsertNth, &[item, position]) => {
            let (before, after) = split(list, offset(position, symbols)?, symbols)?;
            (before, symbols.cons(item, after))
        }
        _ => return None,
    };
    Some(prepend(&items, tail, symbols))
}

fn on_set(builtin: Builtin, mut members: Vec<Symbol>, rest: &[Symbol], symbols: &mut Symbols) -> Option<Symbol> {
    match (builtin, rest) {
        (Builtin::Cardinality, []) => return Some(symbols.integer(members.len() as i64)),
        (Builtin::Insert, &[member]) => members.push(member),
        (Builtin::Delete, &[member]) => members.retain(|&other| other != member),
        (Builtin::Union, &[other]) => members.extend(set_members(other, symbols)?),
        (Builtin::Intersection | Builtin::Difference, &[other]) => {
            let other: FxHashSet<_> = set_members(other, symbols)?.iter().collect();
            members.retain(|member| other.contains(member) == (builtin == Builtin::Intersection));
        }
        _ => return None,
    }
    Some(symbols.set(members))
}

/// The positions of the arguments that a test reads. It can bind the others.
pub fn inputs(test: Test) -> &'static [usize] {
    match test {
        Test::Member | Test::Select => &[1],
        Test::SubList | Test::SubSet => &[0, 1],
    }
}

/// The values of a test's other arguments, one solution after another, and the number of solutions.
pub fn solve(test: Test, inputs: &[Symbol], symbols: &mut Symbols) -> Option<(Vec<Symbol>, usize)> {
    let list = |list: Symbol| symbols.list_length(list).map(|_| items(list, symbols).collect_vec());
    let holds = match (test, inputs) {
        (Test::Member, &[collection]) => {
            let members = list(collection).or_else(|| set_members(collection, symbols).map(<[_]>::to_vec))?;
            let count = members.len();
            return Some((members, count));
        }
        (Test::Select, &[whole]) => {
            let all = list(whole)?;
            let (mut solutions, mut after) = (Vec::new(), whole);
            for (position, &item) in all.iter().enumerate() {
                after = uncons(after, symbols)?.1;
                solutions.extend([item, prepend(&all[..position], after, symbols)]);
            }
            return Some((solutions, all.len()));
        }
        (Test::SubList, &[part, whole]) => {
            let (part, whole) = (list(part)?, list(whole)?);
            part.is_empty() || whole.windows(part.len()).any(|window| window == part)
        }
        (Test::SubSet, &[part, whole]) => {
            let whole: FxHashSet<_> = set_members(whole, symbols)?.iter().collect();
            set_members(part, symbols)?.iter().all(|member| whole.contains(member))
        }
        _ => return None,
    };
    Some((Vec::new(), usize::from(holds)))
}

pub fn prepend(items: &[Symbol], tail: Symbol, symbols: &mut Symbols) -> Symbol {
    items.iter().rev().fold(tail, |tail, &item| symbols.cons(item, tail))
}

pub fn uncons(list: Symbol, symbols: &Symbols) -> Option<(Symbol, Symbol)> {
    match symbols.view(list) {
        View::Cons(head, tail) => Some((head, tail)),
        _ => None,
    }
}

fn items(mut list: Symbol, symbols: &Symbols) -> impl Iterator<Item = Symbol> {
    std::iter::from_fn(move || {
        let (head, tail) = uncons(list, symbols)?;
        list = tail;
        Some(head)
    })
}

fn set_members(set: Symbol, symbols: &Symbols) -> Option<&[Symbol]> {
    match symbols.view(set) {
        View::Set(members) => Some(members),
        _ => None,
    }
}

/// Positions count from 1.
fn offset(position: Symbol, symbols: &Symbols) -> Option<usize> {
    usize::try_from(symbols.as_integer(position)?).ok()?.checked_sub(1)
}

/// The first `count` items, and the list of the others.
fn split(mut list: Symbol, count: usize, symbols: &Symbols) -> Option<(Vec<Symbol>, Symbol)> {
    let mut before = Vec::new();
    while before.len() < count {
        let (head, tail) = uncons(list, symbols)?;
        before.push(head);
        list = tail;
    }
    Some((before, list))
}

fn flatten(list: Symbol, symbols: &Symbols) -> Vec<Symbol> {
    let (mut flat, mut pending) = (Vec::new(), vec![list]);
    while let Some(next) = pending.pop() {
        match symbols.list_length(next) {
            Some(_) => pending.extend(uncons(next, symbols).into_iter().flat_map(|(head, tail)| [tail, head])),
            None => flat.push(next),
        }
    }
    flat
}
