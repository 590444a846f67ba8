//! Rules and their parts.

use super::{Application, Signature, Term};
use crate::source::{Span, Spanned};

/// Any statement with a body: directives such as `#show t : B.` and weak constraints are kinds of head.
pub type Rule = Spanned<RuleKind>;
pub type Literal = Spanned<SignedLiteral>;
pub type Atom = Spanned<AtomKind>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RuleKind {
    pub head: Spanned<Head>,
    pub body: Vec<BodyItem>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    /// One literal in a normal rule, none in a constraint.
    Disjunction(Vec<Conditional>),
    /// A choice or an aggregate. Every element has a literal.
    Aggregate(Aggregate),
    /// `target in { ... }`, or `target := #some { ... }` when `optional`. Every element has one term and no literal.
    Choose {
        target: Spanned<Application>,
        elements: Vec<Element>,
        optional: bool,
    },
    /// `target := #count { ... }`; the aggregate has no guards.
    AssignAggregate {
        target: Spanned<Application>,
        aggregate: Aggregate,
    },
    /// `target ^= value`.
    Default {
        target: Spanned<Application>,
        value: Term,
    },
    /// `:~ B. [weight@priority, terms]`.
    Weak(Cost),
    Show(Term),
    /// `#external atom : B. [value]`.
    External {
        atom: Atom,
        value: Option<Term>,
    },
    Project(Atom),
    Heuristic {
        atom: Atom,
        value: Term,
        priority: Option<Term>,
        modifier: Term,
    },
    /// `#edge (from,to; ...) : B.`
    Edge(Vec<(Term, Term)>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cost {
    pub weight: Term,
    pub priority: Option<Term>,
    pub terms: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum BodyItem {
    Literal(Literal),
    /// `literal : condition`, also when the condition is written empty.
    Conditional(Conditional),
    Aggregate(Sign, Spanned<Aggregate>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Conditional {
    pub literal: Literal,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Aggregate {
    pub function: AggregateFunction,
    /// `term relation #count { ... }`.
    pub left: Option<Guard>,
    /// `#count { ... } relation term`.
    pub right: Option<Guard>,
    pub elements: Vec<Element>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AggregateFunction {
    /// Bare braces, which count their literals. Elements have a literal and no terms.
    Braces,
    Count,
    Sum,
    SumPlus,
    Min,
    Max,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Guard {
    pub relation: Relation,
    pub term: Term,
}

/// `terms : literal : condition`, with the parts that its place allows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Element {
    pub terms: Vec<Term>,
    pub literal: Option<Literal>,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SignedLiteral {
    pub sign: Sign,
    pub kind: LiteralKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Positive,
    Not,
    NotNot,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LiteralKind {
    Boolean(bool),
    Atom(Atom),
    /// `a < b <= c`: one link or more.
    Comparison(Term, Vec<Guard>),
    /// `target := value`. Only in a head, and always positive.
    Assign {
        target: Spanned<Application>,
        value: Term,
    },
    Test(Test, Vec<Term>),
    /// `left ≠ right`, which the papers read in two ways.
    Unequal(Term, Term),
    /// Clingo{f}'s `#=`, `#<` and so on.
    Connective(Term, Relation, Term),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AtomKind {
    /// Strong negation.
    pub negated: bool,
    pub application: Application,
}

/// `#` and `!=` are both `NotEqual`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// A built-in test on lists and sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    Member,
    Select,
    SubList,
    SubSet,
}

impl Relation {
    /// The relation that holds exactly when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
        }
    }

    /// The relation that holds with the sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }

    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
        }
    }
}

impl Atom {
    pub fn signature(&self) -> Signature {
        Signature { negated: self.node.negated, ..self.node.application.signature() }
    }
}

impl Literal {
    pub fn signed(sign: Sign, kind: LiteralKind, span: Span) -> Self {
        Self::new(SignedLiteral { sign, kind }, span)
    }

    pub fn comparison(left: Term, relation: Relation, right: Term, span: Span) -> Self {
        Self::signed(Sign::Positive, LiteralKind::Comparison(left, vec![Guard { relation, term: right }]), span)
    }
}
