//! What to search for, and how.

use super::cdcl::Config;

#[derive(Clone, Debug)]
pub struct Options {
    /// How many answer sets to find, 0 for all. The default is one, but all when optimising or computing
    /// consequences. Under [`OptMode::OptN`] only optimal ones count.
    pub models: Option<u64>,
    pub enum_mode: EnumMode,
    pub opt_mode: OptMode,
    /// Costs may not exceed this, lexicographically. It may be shorter than the list of objectives.
    pub opt_bound: Vec<i64>,
    /// Answer sets count as one if they agree on the program's projection, or else on what they show.
    pub project: bool,
    /// Reports only the answer sets that are best by inclusion. It needs one thread, no lookahead and no objective.
    pub preference: Option<Preference>,
    pub seed: u64,
    pub threads: usize,
    pub lookahead: Option<Lookahead>,
    pub choose: Choose,
    pub learning: bool,
    /// Merges equivalent atoms, and leaves out the variables of small bodies.
    pub preprocessing: bool,
    /// For tests: restarts and the like every few conflicts, and a check of each answer set.
    pub stress: bool,
    /// For tests: the size up to which a domain gets all its literals at the start.
    pub eager_limit: Option<u64>,
}

impl Options {
    /// Whether each answer set is checked.
    pub(super) fn verifies(&self) -> bool {
        cfg!(debug_assertions) || self.stress
    }

    pub(super) fn config(&self) -> Config {
        Config { seed: self.seed, learning: self.learning, stress: self.stress, prefers_stable: true }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            models: None,
            enum_mode: EnumMode::Auto,
            opt_mode: OptMode::Opt,
            opt_bound: Vec::new(),
            project: false,
            preference: None,
            seed: 0,
            threads: 1,
            lookahead: None,
            choose: Choose::Activity,
            learning: true,
            preprocessing: true,
            stress: false,
            eager_limit: None,
        }
    }
}

/// What a search reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EnumMode {
    /// The answer sets themselves.
    #[default]
    Auto,
    /// What some answer set shows.
    Brave,
    /// What every answer set shows.
    Cautious,
}

/// What makes an answer set better than another, by inclusion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    /// Atoms have the signs that `#heuristic` gives them.
    Advised,
    /// That, and of the other atoms it shows fewer.
    FewestShown,
    /// That, and of the other atoms it shows more.
    MostShown,
}

/// What a search does with the program's objectives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OptMode {
    /// Ever better answer sets, up to an optimal one.
    #[default]
    Opt,
    /// The same, and then all optimal ones.
    OptN,
    /// All answer sets within the bound, with their costs.
    Enum,
    /// As if there were no objective.
    Ignore,
}

/// What is tried before each decision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookahead {
    /// Atoms false and bodies true.
    Hybrid,
    /// Atoms both ways.
    Atom,
    /// Bodies both ways.
    Body,
}

/// What search decides on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Choose {
    /// The variable that took part in most recent conflicts.
    #[default]
    Activity,
    /// A body whose positive atoms are derived already.
    Supported,
}
