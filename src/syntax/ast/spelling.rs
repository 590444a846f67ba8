//! How each operator, relation and built-in is written: one table for the parser and the printer.

use std::fmt;

use super::{AggregateFunction, BinaryOp, Builtin, Relation, Test};

macro_rules! spellings {
    (keywords $type:ident { $($variant:ident = $text:literal),* $(,)? }) => {
        spellings!($type { $($variant = $text),* });

        impl $type {
            pub const NAMES: &[&str] = &[$($text),*];
        }
    };
    ($type:ident { $($variant:ident = $text:literal),* $(,)? }) => {
        impl $type {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $text),* }
            }

            pub fn named(text: &str) -> Option<Self> {
                match text { $($text => Some(Self::$variant),)* _ => None }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str(self.name())
            }
        }
    };
}

spellings!(Relation {
    Equal = "=", NotEqual = "!=", Less = "<", LessOrEqual = "<=", Greater = ">", GreaterOrEqual = ">=",
});

spellings!(BinaryOp {
    Add = "+", Subtract = "-", Multiply = "*", Divide = "/", Modulo = "\\", Power = "**",
    And = "&", Or = "?", Xor = "^",
});

spellings!(keywords AggregateFunction {
    Braces = "", Count = "#count", Sum = "#sum", SumPlus = "#sum+", Min = "#min", Max = "#max",
});

spellings!(keywords Test { Member = "#member", Select = "#select", SubList = "#subList", SubSet = "#subSet" });

spellings!(keywords Builtin {
    List = "#list", Head = "#head", Tail = "#tail", Last = "#last", Length = "#length", Append = "#append",
    Reverse = "#reverse", Flatten = "#flatten", Delete = "#delete", DeleteNth = "#delNth", MemberNth = "#memberNth",
    InsertNth = "#insNth", InsertLast = "#insLast", Set = "#set", Cardinality = "#card", Union = "#union",
    Intersection = "#intersection", Difference = "#difference", Insert = "#insert", Call = "@",
});

impl BinaryOp {
    /// As in clingo: a higher one binds tighter. `..` is below all of them and the unary operators are above.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Xor => 1,
            Self::Or => 2,
            Self::And => 3,
            Self::Add | Self::Subtract => 4,
            Self::Multiply | Self::Divide | Self::Modulo => 5,
            Self::Power => 6,
        }
    }
}

impl Builtin {
    /// What its arguments are as a term, or `None` if it takes any number.
    pub fn parameters(self) -> Option<&'static [&'static str]> {
        Some(match self {
            Self::List | Self::Set | Self::Call => return None,
            Self::Head | Self::Tail | Self::Last | Self::Length | Self::Reverse | Self::Flatten => &["List"],
            Self::Append => &["Front", "Back"],
            Self::Delete => &["Collection", "Element"],
            Self::DeleteNth | Self::MemberNth => &["List", "Position"],
            Self::InsertNth => &["List", "Element", "Position"],
            Self::InsertLast => &["List", "Element"],
            Self::Cardinality => &["Set"],
            Self::Union | Self::Intersection | Self::Difference => &["Set", "Other"],
            Self::Insert => &["Set", "Element"],
        })
    }
}

impl Test {
    pub fn parameters(self) -> &'static [&'static str] {
        match self {
            Self::Member => &["Element", "Collection"],
            Self::Select => &["Element", "List", "Rest"],
            Self::SubList => &["Part", "List"],
            Self::SubSet => &["Part", "Set"],
        }
    }
}
