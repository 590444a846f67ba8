//! The table behind symbols that are not small integers.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smol_str::SmolStr;

use super::{Symbol, Text, hash_symbols};

/// The outermost layer of a symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View<'a> {
    Infimum,
    Supremum,
    Integer(i64),
    String(Text),
    /// A constant, a constructor or a tuple.
    Function {
        name: Text,
        negated: bool,
        arguments: &'a [Symbol],
    },
    EmptyList,
    /// A head and a tail. Lists with equal tails share them.
    Cons(Symbol, Symbol),
    /// Members in term order, each once.
    Set(&'a [Symbol]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Tag {
    Infimum,
    Supremum,
    EmptyList,
    /// The two halves of the integer stand in place of children.
    Integer,
    String(Text),
    Function(Text),
    Negated(Text),
    /// With the list's length, or 0 when its last tail is no list.
    Cons(u32),
    Set,
}

#[derive(Clone, Copy, Debug)]
struct Node {
    tag: Tag,
    start: u32,
    len: u32,
}

#[derive(Clone, Debug)]
pub struct Symbols {
    nodes: Vec<Node>,
    children: Vec<Symbol>,
    lookup: HashTable<u32>,
    texts: Vec<SmolStr>,
    text_ids: FxHashMap<SmolStr, Text>,
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Self {
            nodes: Vec::new(),
            children: Vec::new(),
            lookup: HashTable::new(),
            texts: Vec::new(),
            text_ids: FxHashMap::default(),
        };
        // In the order of the constants in `Text` and `Symbol`.
        symbols.intern_text("");
        for tag in [Tag::Infimum, Tag::Supremum, Tag::EmptyList] {
            symbols.intern(tag, &[]);
        }
        symbols
    }
}

impl Symbols {
    pub fn intern_text(&mut self, text: &str) -> Text {
        if let Some(&id) = self.text_ids.get(text) {
            return id;
        }
        let (id, text) = (Text(self.texts.len() as u32), SmolStr::new(text));
        self.texts.push(text.clone());
        self.text_ids.insert(text, id);
        id
    }

    /// A copy for reading. It lacks the tables that interning needs, which would take longest to copy.
    pub fn frozen(&self) -> Self {
        let (nodes, children, texts) = (self.nodes.clone(), self.children.clone(), self.texts.clone());
        Self { nodes, children, texts, lookup: HashTable::new(), text_ids: FxHashMap::default() }
    }

    pub fn text(&self, text: Text) -> &str {
        &self.texts[text.0 as usize]
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Symbol {
        match Symbol::small(value) {
            Some(symbol) => symbol,
            None => self.intern(Tag::Integer, &[Symbol(value as u32), Symbol((value >> 32) as u32)]),
        }
    }

    pub fn string(&mut self, content: Text) -> Symbol {
        self.intern(Tag::String(content), &[])
    }

    pub fn function(&mut self, name: Text, negated: bool, arguments: &[Symbol]) -> Symbol {
        self.intern(if negated { Tag::Negated(name) } else { Tag::Function(name) }, arguments)
    }

    pub fn cons(&mut self, head: Symbol, tail: Symbol) -> Symbol {
        self.intern(Tag::Cons(self.list_length(tail).map_or(0, |length| length + 1)), &[head, tail])
    }

    /// `None` for anything but a list that ends in `[]`.
    pub fn list_length(&self, list: Symbol) -> Option<u32> {
        match self.nodes.get(list.stored_index()).filter(|_| list.as_small().is_none())?.tag {
            Tag::EmptyList => Some(0),
            Tag::Cons(length) if length > 0 => Some(length),
            _ => None,
        }
    }

    pub fn set(&mut self, mut members: Vec<Symbol>) -> Symbol {
        members.sort_by(|&a, &b| self.compare(a, b));
        members.dedup();
        self.intern(Tag::Set, &members)
    }

    #[inline]
    pub fn as_integer(&self, symbol: Symbol) -> Option<i64> {
        symbol.as_small().or_else(|| match self.view(symbol) {
            View::Integer(value) => Some(value),
            _ => None,
        })
    }

    #[inline]
    pub fn view(&self, symbol: Symbol) -> View<'_> {
        if let Some(value) = symbol.as_small() {
            return View::Integer(value);
        }
        let node = self.nodes[symbol.stored_index()];
        let children = node.children(&self.children);
        match node.tag {
            Tag::Infimum => View::Infimum,
            Tag::Supremum => View::Supremum,
            Tag::EmptyList => View::EmptyList,
            Tag::Integer => View::Integer(i64::from(children[0].0) | i64::from(children[1].0) << 32),
            Tag::String(content) => View::String(content),
            Tag::Function(name) => View::Function { name, negated: false, arguments: children },
            Tag::Negated(name) => View::Function { name, negated: true, arguments: children },
            Tag::Cons(_) => View::Cons(children[0], children[1]),
            Tag::Set => View::Set(children),
        }
    }

    fn intern(&mut self, tag: Tag, children: &[Symbol]) -> Symbol {
        let hash = hash_node(tag, children);
        let Self { nodes, children: pool, lookup, .. } = self;
        let same = |&index: &u32| nodes[index as usize].tag == tag && nodes[index as usize].children(pool) == children;
        if let Some(&index) = lookup.find(hash, same) {
            return Symbol::stored(index);
        }
        let index = nodes.len() as u32;
        nodes.push(Node { tag, start: pool.len() as u32, len: children.len() as u32 });
        pool.extend_from_slice(children);
        lookup.insert_unique(hash, index, |&index| {
            let node = nodes[index as usize];
            hash_node(node.tag, node.children(pool))
        });
        Symbol::stored(index)
    }
}

impl Node {
    #[inline]
    fn children(self, pool: &[Symbol]) -> &[Symbol] {
        &pool[self.start as usize..][..self.len as usize]
    }
}

fn hash_node(tag: Tag, children: &[Symbol]) -> u64 {
    FxBuildHasher.hash_one(tag) ^ hash_symbols(children.iter().copied())
}
