//! Terms.

use super::{Name, Signature};
use crate::source::Spanned;

pub type Term = Spanned<TermKind>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TermKind {
    Integer(i64),
    /// The content, with escapes resolved.
    String(Name),
    Infimum,
    Supremum,
    Variable(Name),
    Anonymous,
    /// A parameter of the rule's `#program` part, as marked by `rewrite`. It stands for any one ground term.
    Parameter(Name),
    /// A constant, a constructor or, with an empty name, a tuple. The parser reads every application as this, and keeps
    /// the `@` of a call in the name.
    Constructor(Application),
    /// An application of an evaluable function, as marked by `rewrite`.
    Evaluable(Application),
    Unary(UnaryOp, Box<Term>),
    /// Operations applied from left to right. It is flat so that a long sum is not a deep tree.
    Chain(Box<Term>, Vec<(BinaryOp, Term)>),
    Interval(Box<Term>, Box<Term>),
    /// `(a;b)`.
    Pool(Vec<Term>),
    /// The argument lists of `f(a,b;c)`, held as the only argument of `f`.
    ArgumentPool(Vec<Vec<Term>>),
    /// `[a,b]`, or `[a,b|Tail]`.
    List(Vec<Term>, Option<Box<Term>>),
    /// A list or set operation. `{a,b}` is `#set(a,b)`.
    Builtin(Builtin, Vec<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Application {
    pub name: Name,
    pub arguments: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Minus,
    Complement,
    Absolute,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    List,
    Head,
    Tail,
    Last,
    Length,
    Append,
    Reverse,
    Flatten,
    Delete,
    DeleteNth,
    MemberNth,
    InsertNth,
    InsertLast,
    Set,
    Cardinality,
    Union,
    Intersection,
    Difference,
    Insert,
    /// The list of what a function of the caller's gives. The first argument is its name, as a string.
    Call,
}

impl Application {
    pub fn signature(&self) -> Signature {
        Signature { name: self.name.clone(), arity: self.arguments.len(), negated: false }
    }
}

/// Lists the direct subterms once, for shared and for mutable access.
macro_rules! for_each_child {
    ($kind:expr, $visit:ident) => {
        match $kind {
            TermKind::Integer(_)
            | TermKind::String(_)
            | TermKind::Infimum
            | TermKind::Supremum
            | TermKind::Variable(_)
            | TermKind::Parameter(_)
            | TermKind::Anonymous => {}
            TermKind::Constructor(Application { arguments: terms, .. })
            | TermKind::Evaluable(Application { arguments: terms, .. })
            | TermKind::Pool(terms)
            | TermKind::Builtin(_, terms) => terms.into_iter().for_each($visit),
            TermKind::Unary(_, operand) => $visit(operand),
            TermKind::Chain(first, rest) => {
                $visit(first);
                rest.into_iter().for_each(|(_, operand)| $visit(operand));
            }
            TermKind::Interval(low, high) => {
                $visit(low);
                $visit(high);
            }
            TermKind::ArgumentPool(lists) => lists.into_iter().flatten().for_each($visit),
            TermKind::List(items, tail) => {
                items.into_iter().for_each(&mut $visit);
                if let Some(tail) = tail {
                    $visit(tail);
                }
            }
        }
    };
}

impl Term {
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Term)) {
        self.visit_children(&mut visit);
    }

    pub fn for_each_child_mut(&mut self, mut visit: impl FnMut(&mut Term)) {
        self.visit_children_mut(&mut visit);
    }

    fn visit_children<'a>(&'a self, mut visit: &mut dyn FnMut(&'a Term)) {
        for_each_child!(&self.node, visit);
    }

    fn visit_children_mut(&mut self, mut visit: &mut dyn FnMut(&mut Term)) {
        for_each_child!(&mut self.node, visit);
    }

    /// Visits this term and then every term inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Term)) {
        visit(self);
        self.for_each_child(|child| child.walk(visit));
    }

    /// Visits every term inside this one and then the term itself, so a replacement is not visited again.
    pub fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        self.for_each_child_mut(|child| child.walk_mut(visit));
        visit(self);
    }

    pub fn contains(&self, test: impl Fn(&TermKind) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |term| found |= test(&term.node));
        found
    }

    pub fn has_anonymous(&self) -> bool {
        self.contains(|kind| *kind == TermKind::Anonymous)
    }

    pub fn has_evaluable(&self) -> bool {
        self.contains(|kind| matches!(kind, TermKind::Evaluable(_)))
    }
}
