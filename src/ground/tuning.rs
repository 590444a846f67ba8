//! Every number that tunes grounding, with what it trades off. None changes an answer set.

// Compiling

/// How many slots equations may replace in one argument. More lets an index reach deeper, but equations can double a
/// term's size each.
pub const MOST_UNFOLDED: u32 = 16;
/// A rule whose carried values are not settled after so many attempts enumerates them all. Each attempt copies the rule.
pub const MOST_CARRYING_ATTEMPTS: usize = 64;

// Planning

/// How many goals compete for the next place in a join. More finds better orders for long bodies, in quadratic time.
pub const PLAN_WINDOW: usize = 48;
/// The most goals for which an order is tried from every start, which multiplies the time to plan by their number.
pub const MOST_RESTARTED_GOALS: usize = 16;
/// Below this many expected steps, a better plan could not repay the search for it.
pub const CHEAP_PLAN: f64 = 3000.0;
/// What share of the best cost so far another order may have to replace it. Estimates are too rough for small gains.
pub const PLAN_MARGIN: f64 = 0.9;
/// How many rows the statistics of a column are taken from. More are more exact, and slow down small programs.
pub const SAMPLED_ROWS: usize = 384;
/// The solutions expected of an interval with unknown ends, and of a built-in or an aggregate that binds. A higher
/// guess puts such a goal later in a join.
pub const INTERVAL_FANOUT: f64 = 30.0;
pub const BUILT_IN_FANOUT: f64 = 5.0;
/// The share of instances expected to pass a test. A lower guess favours orders that test early.
pub const TEST_SELECTIVITY: f64 = 0.6;
/// A fixpoint plans again when its relations have grown by this factor. Less keeps plans fresher, and plans more often.
pub const REPLANNING_GROWTH: usize = 4;
/// The most pairs of a term and a value for which a function gets an index by value: memory against scans.
pub const MOST_INDEXED_VALUES: f64 = 4e6;
/// How many goals after a scan are read for an equation to index it by. Equations run as soon as they can, so more
/// would seldom find one.
pub const KEY_LOOKAHEAD: usize = 6;
/// The longest sum that keys an index. It is evaluated for every row.
pub const MOST_SUMMANDS: usize = 32;

// Joining

/// Each recursive atom costs a plan of the whole body, so a rule with more takes two passes instead.
pub const MOST_RECURSIVE_ATOMS: usize = 24;
/// How many rows a join visits between two looks at the control: speed against the delay of a stop.
pub const POLL_INTERVAL: u64 = 4096;

// Domains

/// Up to so many combinations of values are tried one by one. More makes domains exact for more rules, and costs that
/// many steps for each instance.
pub const MOST_COMBINATIONS: u64 = 4096;
/// The same for exploring a recursive rule that hides its values, where each combination is a whole join.
pub const MOST_EXPLORED_COMBINATIONS: u64 = 256;
/// A sum whose values need more intervals than this gets its hull: memory against holes that the solver could use.
pub const MOST_INTERVALS: usize = 4096;
/// The same for a domain that grows in a recursion, which reads it again in every round.
pub const MOST_RECURSIVE_INTERVALS: usize = 256;
/// The limit of a sum whose values are then enumerated, and each hole saves an instance.
pub const MOST_ENUMERATED_INTERVALS: usize = 1 << 20;
/// Up to so many combinations of factors are ground one by one if their product is enumerated later: a product takes
/// few of the values between its bounds.
pub const MOST_EXACT_FACTORS: u64 = 1 << 18;
/// A rule that enumerates more values of a term than this waits until the constraints have narrowed them. Waiting
/// costs a pass over the ground program.
pub const WIDE_DOMAIN: f64 = 1024.0;
/// A rule that multiplies waits likewise from this width on, where it could otherwise seem to overflow.
pub const WIDE_FACTOR: f64 = 1e9;
/// How often rules may wait, and how many rounds of propagation each wait buys. Each reads all constraints.
pub const MOST_WAITS: usize = 8;
pub const RESTRICTION_ROUNDS: usize = 32;
/// A recursion is widened once its terms have changed so often on average, if that saves so many epochs. Widening costs a
/// few passes over its rules, and the holes in its domains.
pub const CHANGES_TO_WIDEN: usize = 2;
pub const EPOCHS_TO_SAVE: usize = 16;
/// Enumerating more values of one term than this earns a warning.
pub const WARNED_VALUES: u64 = 100_000;
/// A join that is expected to have at most this many rows for each key does not multiply a look-up.
pub const FUNCTIONAL_FANOUT: f64 = 1.5;
/// Narrowing gets one round for each variable of a body, and this many more for bounds that creep.
pub const SPARE_NARROWING_ROUNDS: usize = 4;
/// Up to so many variables of a body are found by a linear search, which beats a hash table that small.
pub const FEW_VARIABLES: usize = 8;

/// In a step, a body atom is compared with at most so many heads, to see whether it only reads earlier steps.
pub const MOST_COMPARED_HEADS: usize = 256;
