//! Every number that tunes search, with what it trades off. None changes which answer sets there are.
//!
//! A *tick* is the solver's unit of work, about one cache line read. What a loop counts as ticks is an estimate of its
//! cost, and stands beside that loop.

use std::time::Duration;

use crate::program::Value;

// Completion

/// "Some body holds" is multiplied out if that takes at most so many clauses, for at most so many bodies. The bodies
/// then need no variables. More saves variables, and costs clauses.
pub const MOST_MULTIPLIED_CLAUSES: usize = 4;
pub const MOST_MULTIPLIED_BODIES: usize = 4;
/// So many bodies in a row that differ in one literal become one. Fewer saves more variables, and hides more bodies
/// from learning. Tests take the least, so that small programs meet the case.
pub const LEAST_FACTORED_BODIES: usize = if cfg!(test) { 2 } else { 16 };
/// Up to this length, each head atom of a disjunction lists the others, in quadratic space. A longer one shares a sum,
/// which propagates more slowly.
pub const SHORT_DISJUNCTION: usize = 8;
/// Up to so many literals, "at most one" is a clause for each pair: quadratic space against the quickest propagation.
/// Under a condition the clauses are ternary, and pay for fewer. The second limit may not exceed the first.
pub const MOST_PAIRWISE: usize = 24;
pub const MOST_CONDITIONAL_PAIRWISE: usize = 4;

// Decisions

/// What each conflict leaves of all activities, in most modes and in stable mode. Less follows the latest
/// conflicts, and more holds a course.
pub const FOCUSED_DECAY: f64 = 0.93;
pub const STABLE_DECAY: f64 = 0.95;
/// A seed or a fresh order gives each variable an activity of up to one bump over this. More noise sets threads
/// further apart, and takes more conflicts to outweigh.
pub const SEED_NOISE_DIVISOR: f64 = 100.0;
/// In a turn in which fresh mode forgets activities, it does at one restart in so many. Fewer escapes sooner, and ends
/// more long runs that were on their way.
pub const RESTARTS_PER_FRESH_ORDER: usize = 2;

// Learning

/// How deep minimisation follows reasons. Deeper drops more literals, and takes more time and stack.
pub const MINIMIZATION_DEPTH: u32 = 200;
/// A backjump over at most so many levels is still made. More redoes more work, and less propagates learnt
/// clauses later.
pub const NEAR_BACKJUMP: u32 = 32;
/// So many conflicts with no decision between them go back one level each, and the next one jumps. More saves the trail
/// more often, and wastes conflicts when the cause lies far down.
pub const MOST_CHRONOLOGICAL_STEPS: u32 = 8;

/// A restart from deeper than a near backjump waits until search has taken so many ticks for each literal of the trail.
/// More rebuilds long trails less often, and stays longer in a bad region.
pub const TICKS_PER_UNDONE_LITERAL: usize = 50;
/// It waits only if so many atoms lie on positive cycles through each other. Fewer mistakes a symmetric relation for
/// reachability. Tests take the least, so that small programs meet the case.
pub const LEAST_REACHABILITY_ATOMS: usize = if cfg!(test) { 1 } else { 8 };

// Restarts and modes

/// The conflicts that the fast and the slow average of glue span. A shorter fast one reacts sooner, also to noise.
pub const RECENT_GLUE_WINDOW: f64 = 32.0;
pub const OVERALL_GLUE_WINDOW: f64 = 8192.0;
/// Focused mode restarts when the fast average exceeds the slow one by this factor. Less restarts more often.
pub const RESTART_MARGIN: f64 = 1.1;
/// The fewest conflicts between its restarts. Fewer leaves a bad region sooner, and rebuilds the trail more often.
pub const LEAST_RESTART_INTERVAL: u64 = 16;
/// The conflicts for each unit of the Luby sequence, in most modes and in fresh mode. More lets a model grow for longer,
/// and a bad start last longer.
pub const LUBY_UNIT: u64 = 128;
pub const FRESH_LUBY_UNIT: u64 = 64;
/// The length of the first, focused turn, whose ticks are the unit of all later turns. More switches less often, and
/// keeps an easy satisfiable program waiting for the other modes.
pub const FIRST_MODE_CONFLICTS: u64 = 400;
/// How many times as long the turns of a thread's two preferred modes are: speed where those suit, against where
/// they do not.
pub const PREFERRED_MODE_SHARE: u64 = 2;

// Forgetting and simplifying

/// The conflicts between two reductions are the unit times the root of their number, counted from the offset, up to a
/// limit that bounds memory. Longer periods keep more clauses, and slow propagation down.
pub const REDUCTION_UNIT: u64 = 240;
pub const REDUCTION_OFFSET: u64 = 9;
pub const LONGEST_REDUCTION_PERIOD: u64 = 20_000;
/// A reduction drops one in so many of the unprotected clauses. Dropping more speeds propagation up, and learns more
/// twice.
pub const REDUCTION_DIVISOR: usize = 2;
/// Clauses up to these glues are protected while they are in use. More keeps more good clauses, and more bad ones.
pub const TIER_ONE_GLUE: u32 = 2;
pub const TIER_TWO_GLUE: u32 = 4;
/// How long a clause of each tier may lie idle before it loses that protection: memory against learning it again.
pub const TIER_ONE_IDLE_CONFLICTS: u64 = 200_000;
pub const TIER_TWO_IDLE_PERIODS: u64 = 2;
/// Up to about so many conflicts, it hardly matters how long a clause has been idle. More ranks clauses by glue and
/// length, and less by their last use.
pub const RECENT_CONFLICTS: f32 = 1000.0;
/// Models are dense when there were so many, and the last one fewer than so many conflicts ago. A looser test speeds
/// enumeration up sooner, and forgets clauses that a hard stretch needs.
pub const DENSE_MODELS: u64 = 64;
pub const DENSE_MODEL_GAP: u64 = 1000;
/// The conflicts between two reductions while models are dense: the cost of watching clauses against that of sweeping.
pub const DENSE_REDUCTION_PERIOD: u64 = 200;
/// Only clauses up to this glue are vivified. More spends the budget on clauses that are soon dropped.
pub const MOST_VIVIFIED_GLUE: u32 = 6;
/// Vivification gets one tick for so many of search: shorter clauses against time to search.
pub const VIVIFICATION_DIVISOR: u64 = 12;
/// The ticks of search, for each clause and variable, between two sweeps for satisfied clauses. Fewer profits from new
/// facts sooner, and sweeps more often.
pub const SIMPLIFICATION_TICKS: u64 = 10;
/// Watch lists are compacted when they take so many times the room that they need, and this much more: memory and
/// locality against copying.
pub const WATCH_WASTE_FACTOR: usize = 3;
pub const WATCH_WASTE_ALLOWANCE: usize = 4096;

// The minimality check

/// A check that takes more conflicts than this starts over, with simpler clauses. Fewer helps hard checks sooner, and
/// sets more easy ones up twice.
pub const EASY_CHECK_CONFLICTS: u64 = 8;
/// How many of the most used atoms are probed before it does. More finds more constants, at a propagation each.
pub const CHECK_PROBES: usize = 4;

// Values: presolving

/// The assignments that probing for defined terms may make for each variable of the solver, and how many implications
/// of one literal it follows. More merges more values, and delays search.
pub const PROBING_STEPS_PER_VARIABLE: usize = 10;
pub const PROBING_BREADTH: usize = 8;
/// Each round reads all constraints that are left. More merges longer chains of variables, which propagation must
/// otherwise keep equal.
pub const PRESOLVE_ROUNDS: usize = 6;
/// The sweeps that narrow domains before their encodings are chosen. More gives literals to more variables, at a pass
/// over the inequalities each.
pub const NARROWING_SWEEPS: usize = 4;
/// Differences get variables when the disequalities between them outnumber them by more than this factor. Less finds
/// more cliques, and adds variables that may be in none.
pub const COMPARISONS_PER_DIFFERENCE: usize = 2;
/// A system of equations with more variables is not solved as a whole. More finds more congruences, in cubic time.
pub const MOST_ELIMINATED_VARIABLES: usize = 96;
/// A domain up to this size gets no congruence: stepping through it against a new variable and an equation.
pub const NARROW_DOMAIN: u64 = 64;
/// A clique is small if it has less than one in so many of a variable's neighbours, and the variable is given up after
/// so many small ones. More finds more all-different constraints, and is slow on graphs that have none.
pub const SMALL_CLIQUE_DIVISOR: usize = 4;
pub const MOST_SMALL_CLIQUES: usize = 3;
/// A clique marks as covered at most so many of a member's disequalities, for each member. Fewer spares walking a hub
/// for each of its cliques, and finds some cliques twice.
pub const COVERED_PAIRS_PER_MEMBER: usize = 16;
/// A constraint is weighed against a cost if it has more than so many of its terms, and more than one in so many. Less
/// gives more bounds, each weaker and as long as the cost.
pub const LEAST_PRICED_TERMS: usize = 2;
pub const PRICED_SHARE_DIVISOR: usize = 2;
/// No more than so many are. Each is one more long sum to propagate.
pub const MOST_PRICED_CONSTRAINTS: usize = 16;

// Values: encoding

/// A domain up to this size gets its literals in advance: more for conflict analysis to say, against more variables.
pub const SMALL_DOMAIN: u64 = 64;
/// The same for a term of a sum, where the cost is a sum of values too.
pub const SMALL_SUMMAND: u64 = 16;
/// A larger one is fully encoded if it has at most so many values for each atom `x = v` of the program, and so many for
/// each disequality. More notices sooner that values run out, and costs a literal for each.
pub const VALUES_PER_EQUALITY: u64 = 2;
pub const VALUES_PER_NEIGHBOUR: u64 = 4;
/// Up to so many bound atoms of a fully encoded variable become clauses over its values. More spares keeping its
/// bounds, at a clause for each value and atom.
pub const FEW_THRESHOLDS: u64 = 2;
/// Each comparison of a sum is related by clauses to so many of the next comparisons of that sum: clauses against
/// slower implications through bounds.
pub const RELATED_COMPARISONS: usize = 3;
/// So many of a comparison's implications are read to see whether another enforces it already. More drops more
/// inequalities, and is quadratic at a hub.
pub const IMPLICATIONS_READ: usize = 16;

/// A sum of terms with at most so many values each becomes a sum of literals. More gives conflict analysis more to
/// say, at a literal for each value.
pub const MOST_BOOLEAN_VALUES: u64 = 4;
/// Such a sum replaces the variable that it defines, if that is compared with at most so many constants. Each
/// comparison is a copy of the sum.
pub const MOST_REPLACED_COMPARISONS: usize = 4;
/// The holes of that variable's domain are compared with what the sum can reach only up to this width: time before
/// search against a variable that must follow its sum.
pub const WIDEST_CHECKED_SUM: Value = 1 << 16;
/// The most combinations of values in one table of a constraint, and in all. More propagates single values in more
/// programs, and takes more clauses.
pub const MOST_SCOPE_TUPLES: u64 = 1 << 17;
pub const MOST_TUPLES: u64 = 1 << 22;
/// The ticks that trying those combinations against the clauses may take, with the same trade.
pub const SCOPE_TICKS: u64 = 2_000_000;
/// A term with up to so many values gets a clause for each, which says where that value can come from.
pub const MOST_TRACED_VALUES: u64 = 256;

// Values: propagation

/// After so many changes of one bound on one level, it no longer moves in small steps, and search splits the domain
/// instead. Fewer gives up sooner on propagation that would have ended.
pub const CREEP_LIMIT: u16 = 200;
/// The same holds once a change has passed through so many sums in a row. More propagates further, and lets each
/// decision on a running total move all later totals.
pub const SUM_CHAIN_LIMIT: u16 = 16;
/// A step is small if it is less than the domain's width shifted right by so many bits. More takes more steps before
/// search has to split.
pub const SMALL_STEP_SHIFT: u32 = 4;
/// So many risen bounds are sorted before their arcs are followed: fewer passes over a schedule against sorting.
pub const LEAST_SORTED_QUEUE: usize = 64;
/// The steps of looking for cycles that each change of a bound pays for, and how many may be saved up. More refutes
/// long cycles sooner, and slows propagation where there is none.
pub const CYCLE_STEPS_PER_CHANGE: i64 = 2;
pub const MOST_SAVED_CYCLE_STEPS: i64 = 4096;
/// How often a disequality is explained before it is split into "less" and "greater": more general reasons against new
/// variables.
pub const USES_TO_SPLIT: u32 = 3;
/// A check for Hall intervals is left out once for each so many in a row that found nothing, up to a limit. Longer
/// pauses save sorting, and find a conflict some levels late.
pub const HALL_MISSES_PER_PAUSE: u32 = 8;
pub const LONGEST_HALL_PAUSE: u32 = 15;

// Values: decisions

/// Variables that only sums constrain are taken heaviest first if their weights differ by this factor. Otherwise their
/// values are ruled out one by one, as in a relational program, which commits to less.
pub const LEAST_WEIGHT_SPREAD: f32 = 2.5;
/// A first schedule is built in the order of time for so many conflicts for each pair of terms. More succeeds on more
/// problems, and delays the others.
pub const SCHEDULING_CONFLICTS: u64 = 1;
/// The narrowest wide variable is sought among so many. More fails sooner, and slows each decision.
pub const NARROWEST_AMONG: usize = 32;
/// The step below the best cost grows by the first factor when it succeeds, and shrinks by the second when it fails.
/// Bolder steps take fewer models, and more searches in vain.
pub const AIM_GROWTH: Value = 2;
pub const AIM_RETREAT: Value = 4;
/// A step is at most one part in so many of the way to the lower bound. Bolder ones mostly fail.
pub const BOLDEST_AIM_DIVISOR: Value = 2;
/// An aim is given up after so many conflicts, and one for each so many before it. More lands more long steps, and
/// waits longer on those below the optimum.
pub const AIM_CONFLICTS: u64 = 500;
pub const AIM_CONFLICT_DIVISOR: u64 = 8;
/// The pool of decision literals holds so many, so many more for each wide variable, and so many times the root of the
/// conflicts. More keeps more learnt clauses, and takes memory in a long enumeration.
pub const LEAST_POOL: usize = 8;
pub const POOL_PER_VARIABLE: usize = 2;
pub const POOL_GROWTH: usize = 16;
/// A full pool retires one in so many of its literals. Retiring more happens less often, and loses more learnt clauses.
pub const POOL_RETIREMENT_DIVISOR: usize = 2;
/// Retired literals that still had values are looked at again when they have grown by one part in so many: memory
/// against quadratic time.
pub const POOL_RECLAIM_DIVISOR: usize = 8;

// Optimisation

/// The ticks that finding which costly literals exclude each other may take, for all priorities together.
/// More tightens larger objectives, and
/// delays the first answer set.
pub const EXCLUSION_TICKS: u64 = 10_000_000;
/// What each pair that is found takes from them. More bounds memory more tightly, and leaves dense graphs unfinished.
pub const TICKS_PER_EXCLUSION: u64 = 16;
/// The comparisons that growing cliques among those pairs may take: more groups against that same delay.
pub const CLIQUE_COMPARISONS: u64 = 40_000_000;
/// How many candidates are compared for each place in a clique. More finds heavier cliques, and fewer within the
/// budget.
pub const CLIQUE_SAMPLE: usize = 24;
/// The methods take turns of at least so many ticks, and one more for each so many that have passed. Long turns lose
/// less to switching, and keep the best method waiting.
pub const FIRST_TURN_TICKS: u64 = 100_000;
pub const TURN_GROWTH_DIVISOR: u64 = 12;
/// Plain branch and bound and the cores each have the share 1. These are the least and the most that the other methods
/// can earn: more where they help, against more lost where their help has ended.
pub const LEAST_METHOD_SHARE: f64 = 0.04;
pub const MOST_METHOD_SHARE: f64 = 8.0;
/// A turn that gains nothing divides its share by this. More wastes less, and gives up sooner on a slow method.
pub const SHARE_DECAY: f64 = 3.0;
/// The relaxation starts with this share, which halves until its bound proves useful. More reaches a strong bound
/// sooner, and costs more where there is none.
pub const FIRST_CUTTING_SHARE: f64 = 2.0;
/// Optimisation begins with a dive from so many variables on. Fewer finds good first models on more problems, and
/// overrides `#heuristic` on more.
pub const LEAST_DIVED_VARIABLES: usize = 50_000;

/// The first model is sought without the relaxation for so many conflicts. Fewer helps more where its solution is
/// nearly a model, and slows the others down.
pub const UNAIDED_CONFLICTS: u64 = 1000;
/// A schedule whose cost is one term seldom has a useful relaxation. That waits for so many ticks for each
/// clause and variable.
pub const LONE_TERM_WAIT: u64 = 500;
/// Neighbourhoods keep their share until so many in a row had no better model.
pub const FRUITLESS_NEIGHBOURHOODS: u32 = 4;
/// Cores keep their share while each turn closes this much of the gap. Less keeps them on more problems.
pub const CORE_PROGRESS: f64 = 0.1;
/// They also keep the share 1 while each takes fewer conflicts than this. More waits for longer on cores that lead nowhere.
pub const EASY_CORE_CONFLICTS: u64 = 200;
/// The relaxation leads search if it closes this much of the gap that cores leave. Less uses it on more problems, on
/// some of which a decision costs more than its bound saves.
pub const USEFUL_STRENGTH: f64 = 0.1;
/// One that closes all of it earns this share. More proves sooner, and starves search where the bound is right but leads
/// to no model.
pub const STRONG_RELAXATION_SHARE: f64 = 5.0;
/// No problem with more clauses and variables is relaxed: memory against bounds.
pub const LARGEST_RELAXED_PROBLEM: u64 = 2_000_000;
/// A neighbourhood frees so many parts at first, grows or shrinks by this factor, and is searched for so many conflicts.
/// More conflicts reach larger neighbourhoods, and fewer of them.
pub const FIRST_NEIGHBOURHOOD: f64 = 8.0;
pub const NEIGHBOURHOOD_GROWTH: f64 = 1.15;
pub const NEIGHBOURHOOD_CONFLICTS: u64 = 60;
/// What each use of a kind of neighbourhood leaves of its record. Less follows luck more.
pub const REWARD_DECAY: f64 = 0.9;
/// Weights within this ratio of the heaviest one left are assumed together. More takes fewer strata, and finds cores of
/// less weight.
pub const STRATUM_RATIO: i64 = 2;
/// Strata are given up after a turn with fewer cores and models than this, if they are down to this weight. Sooner makes
/// cores easier to find, and can take more of them.
pub const LEAST_FINDS_PER_TURN: u64 = 2;
pub const HEAVIEST_DROPPED_STRATUM: i64 = 1000;
/// What minimising one core may spend: smaller cores against more of them.
pub const CORE_MINIMIZATION_TICKS: u64 = 100_000;
/// The most that it may spend on all cores, as a fraction of all ticks. More starves search where cores are many.
pub const CORE_MINIMIZATION_SHARE: (u64, u64) = (2, 3);
/// The budget of a search that only minimises a core or looks for a disjoint one. More succeeds more often, and fails
/// more dearly.
pub const QUICK_CONFLICTS: u64 = 10;
/// From so many assumptions on, search goes on past a core to find disjoint ones. Starting over finds better cores, in
/// time that is quadratic in their number.
pub const LEAST_BATCHED_ASSUMPTIONS: usize = 200;

// The linear relaxation

/// So many entries of its rows and factors count as one tick.
pub const WORK_PER_TICK: usize = 6;
/// The entries that the simplex may read for one decision, before search goes on without its result.
pub const NODE_WORK: usize = 1 << 24;
/// Costs are perturbed by about this share. More stalls less, and loses more of the bound.
pub const COST_PERTURBATION: f64 = 1e-7;
/// A row of the program is added if it is violated by this share of its largest term, and a cut by that one. Less
/// gives a tighter bound, in more rounds.
pub const LEAST_VIOLATION: f64 = 1e-4;
pub const LEAST_CUT_VIOLATION: f64 = 0.02;
/// A round adds up to so many rows, or as many as there are. More takes fewer rounds, with more rows in vain.
pub const LEAST_ADDED_ROWS: usize = 500;
/// The passes that carry a solution through the rows that are left out. More follows longer definitions.
pub const SEPARATION_SWEEPS: usize = 8;
/// A row is dropped after it was slack in so many solutions in a row: a smaller program against adding it again.
pub const IDLE_SOLUTIONS: u32 = 20;
/// The same for a Gomory cut, which is dense.
pub const IDLE_GOMORY_SOLUTIONS: u32 = 2;
/// Gomory cuts are made for a program of at most so many columns, in at most so many rounds, and until so many rounds have
/// each closed less than this share of the gap. More raises the bound a little, and slows every later solution.
pub const MOST_GOMORY_MEMBERS: usize = 4000;
pub const MOST_GOMORY_ROUNDS: usize = 40;
pub const VAIN_GOMORY_ROUNDS: usize = 3;
pub const LEAST_GOMORY_GAIN: f64 = 0.015;
/// A round tries so many rows of the tableau, and about so many aggregations. Each of those adds up at most so many rows, and is
/// tried with so many divisors.
pub const GOMORY_CANDIDATES: usize = 60;
pub const MOST_AGGREGATIONS: usize = 300;
pub const MOST_AGGREGATED_ROWS: usize = 8;
pub const AGGREGATION_DIVISORS: usize = 3;
/// It keeps at most so many cuts, of at most so many terms. They cut off the solution by at least this distance, and the
/// cosine between two of them is below this.
pub const MOST_GOMORY_CUTS: usize = 30;
pub const MOST_GOMORY_TERMS: usize = 200;
pub const LEAST_GOMORY_DEPTH: f64 = 1e-4;
pub const MOST_GOMORY_PARALLELISM: f64 = 0.9;
/// A cut is weakened until its factors are exact to about one part in so many: smaller numbers against a weaker cut.
pub const GOMORY_RESOLUTION: i128 = 4096;
/// A column is first tried up from this fraction on. Rounding is given up after so many conflicts. More conflicts mend more
/// roundings, and waste more on those that cannot beat the best model.
pub const LEAST_ROUNDED_UP: f64 = 0.3;
pub const ROUNDING_CONFLICTS: u64 = 60;
/// The rounds that it gets before its share shrinks. More waits for longer definitions to enter, on every problem.
pub const TELLING_ROUNDS: usize = 4;
/// Cutting ends when so many rounds have gained less than this share of what was gained or is left to gain.
/// It waits longer while the program's own rows are still coming in.
pub const STALLED_ROUNDS: usize = 10;
pub const STALLED_POOL_ROUNDS: usize = 50;
pub const STALLED_SHARE: f64 = 0.003;
/// So many implications of each literal of a sum are searched for one that all share: stronger rows against time.
pub const MOST_COMMON_CONSEQUENCES: usize = 64;
/// The largest set of stops that is tried for a cut. More finds more cuts, in cubic time.
pub const LARGEST_ROUTE_SET: usize = 40;
/// The ticks that showing that no two stops share a predecessor may take. More gives larger problems capacity cuts.
pub const ROUTE_PROBING_TICKS: u64 = 2_000_000;
/// After a decision there are up to so many rounds. Cuts may take as much work as the simplex does, the pool one part in
/// so many, and both so many times more where the solution is integral. More takes fewer decisions, and longer for each.
pub const MOST_NODE_ROUNDS: usize = 8;
pub const POOL_WORK_DIVISOR: usize = 6;
pub const INTEGRAL_SEPARATION_FACTOR: usize = 3;

// Consequences

/// Steering ends after so many ticks for each variable and clause. More changes the estimate in fewer answer sets, and
/// wastes more where the wanted literals are at odds.
pub const STEERING_TICKS: u64 = 8;
/// Once a brave estimate has so many surplus values, it is reported only when those have grown by one part in so many.
/// A term gains one value with each answer set, so reporting every estimate would take quadratic time.
pub const LARGE_SURPLUS: usize = 64;
pub const SURPLUS_GROWTH_DIVISOR: usize = 8;

// Elimination

/// The ticks of search, for each clause and variable, before elimination; and those that it may take itself. Sooner
/// helps hard problems sooner, and costs the nearly easy ones more.
pub const ELIMINATION_WAIT: u64 = 20;
pub const ELIMINATION_TICKS: u64 = 25;
/// It may take so many more for each clause that it has saved, and so goes on where it pays.
pub const TICKS_PER_SAVED_CLAUSE: u64 = 400;
/// Before it, literals are probed for so many ticks for each clause and variable. One that fails earns so many times
/// its cost, which is also the most by which the budget grows. More finds more facts, and delays search.
pub const PROBING_TICKS: u64 = 3;
pub const PROBING_REWARD: u64 = 12;
/// No problem with more clauses and variables has any eliminated: that takes a second copy of its clauses.
pub const LARGEST_ELIMINATED_PROBLEM: u64 = 5_000_000;
/// Subsumption and elimination take so many turns. Each gives the other a little more to do.
pub const ELIMINATION_ROUNDS: usize = 3;
/// A clause is not tried for subsumption if each of its variables occurs more often. More finds more, in quadratic time.
pub const MOST_SUBSUMPTION_CANDIDATES: usize = 200;
/// A shorter clause stays though it is blocked. Fewer leaves fewer clauses, which propagate less.
pub const SHORTEST_BLOCKED_CLAUSE: usize = 4;
/// A resolvent may be this long, or as long as one of its two clauses. Longer eliminates more variables, and copies more
/// literals.
pub const LONGEST_RESOLVENT: usize = 16;
/// A variable stays if its clauses make more pairs than so many for each. More finds where most resolvents are true.
pub const MOST_RESOLUTIONS_PER_CLAUSE: usize = 8;

// Decomposition

/// Cardinality constraints are looked at after so many conflicts, and then ever more seldom. Each look may index all
/// short clauses anew.
pub const DECOMPOSITION_PERIOD: u64 = 1000;
/// A constraint's size is its length times the counts that matter. It is replaced after so many reasons for each unit of
/// that, and never above this size. Sooner shortens more proofs, and slows more propagation down.
pub const REASONS_PER_COUNT: usize = 3;
pub const LARGEST_TOTALIZER: usize = 500;
/// One of which fewer literals may be false stays: its reasons are short, and only polynomially many.
pub const LEAST_DECOMPOSED_SLACK: usize = 3;

// Tabu search

/// The ticks of search, for each clause and variable, before the first turn. Each turn sets all clauses up anew.
pub const TABU_WAIT: u64 = 200;
/// A turn gets one tick for so many of all search so far. More finds models sooner, and delays refutations.
pub const TABU_DIVISOR: u64 = 12;
/// After a turn that came within so many violated clauses of a model, the next one is due when search has doubled its
/// ticks. Else it takes this factor.
pub const NEAR_MISS: usize = 6;
pub const HOPELESS_TABU_WAIT: u64 = 16;
/// A move may not be undone for up to so many steps, and one more for each violated clause. Longer cycles less, and
/// forbids more good moves.
pub const TABU_TENURE: u64 = 10;
/// A step looks for moves in so many violated clauses. More takes better steps, and fewer.
pub const MOST_WEIGHED_CLAUSES: usize = 32;

// Symmetry

/// Symmetries are not looked for in a program with more rules or literals: a copy of it in memory, against missed
/// symmetries.
pub const MOST_SYMMETRY_LITERALS: usize = 400_000;
/// The ticks of search, for each item of the program, before the first step and for each pass that a step made. Less
/// helps symmetric programs sooner, and costs the others more.
pub const FIRST_SYMMETRY_WAIT: u64 = 40;
pub const SYMMETRY_WAIT_PER_PASS: u64 = 1;
/// The passes over the program after which a step settles for the orbit that it has: larger orbits against time.
pub const MOST_SYMMETRY_PASSES: usize = 400;
/// The rounds of one colour refinement. Fewer leaves colours coarser, so that more permutations fail their check.
pub const MOST_REFINEMENT_ROUNDS: usize = 40;
/// How many colours are probed for one with an atom that must be true. More fixes more atoms, at a propagation each.
pub const MOST_PROBED_CELLS: usize = 100;

// Threads

/// The conflicts between two looks at the board: fresher clauses and bounds against locking.
pub const SLICE_CONFLICTS: u64 = 64;
/// Clauses up to this glue go to the other threads. More spares them conflicts, and floods them.
pub const MOST_SHARED_GLUE: u32 = 4;
/// The same for length.
pub const LONGEST_SHARED_CLAUSE: usize = 30;
/// A thread gets no more clauses while so many literals wait for it: memory against lost clauses.
pub const MAILBOX_LITERALS: usize = 1 << 20;
/// How often an idle thread looks whether search is over: the delay of a stop against idle work.
pub const IDLE_POLL: Duration = Duration::from_millis(2);
/// How many models the threads may be ahead of the caller: memory against waiting.
pub const MODEL_BACKLOG: usize = 64;

// Arithmetic and fluents

/// The widest variable whose functions are tabulated. Each propagation of a table reads all its open entries.
pub const MOST_TABULATED_VALUES: i128 = 1024;
/// No new variable is tabulated after so many: memory and time before search against tighter bounds.
pub const MOST_TABLES: usize = 1024;
/// The ticks that probing may take once fluents propagate, and how many more for each variable of the solver. More
/// reaches further along a horizon, and delays search.
pub const FLUENT_PROBING_TICKS: u64 = 100_000;
pub const FLUENT_PROBING_TICKS_PER_VARIABLE: u64 = 100;
/// Fluents' bounds are shaved after so many conflicts. Each try gets so many more, and it ends when so many have
/// failed. Sooner and longer narrows more domains, and costs more where there is nothing to narrow.
pub const CONFLICTS_BEFORE_SHAVING: u64 = 100;
pub const SHAVING_CONFLICTS: u64 = 100;
pub const MOST_FAILED_SHAVINGS: u32 = 4;
/// A first state loses up to so many values at each end, with the same trade.
pub const MOST_SHAVED_VALUES: usize = 16;
/// How many tables may be read to price constraints against a cost that is not linear: time before search, and work in
/// each propagation, against a better bound.
pub const MOST_PRICED_TABLES: usize = 2048;
/// How often explanations pass a fluent's value before it gets literals. Fewer learns about states sooner, and makes
/// literals for values that never come back.
pub const USES_TO_NAME_STATE: u32 = 2;
/// The most values of fluents that are counted, and so may get literals.
pub const MOST_STATE_VALUES: usize = 1 << 15;

// The lazy engine

/// So many open instances compete for a decision by activity. More follows conflicts better, and slows each decision.
pub const COMPETING_INSTANCES: usize = 64;
/// So many alternatives to the last choice are looked through for an open one. More serves larger choices, and slows
/// each decision.
pub const MOST_ALTERNATIVES: usize = 64;
/// When more sets of alternatives than this come to light at once, search restarts: undoing the trail once against
/// undoing part of it for each.
pub const MOST_MENDED_ALTERNATIVES: usize = 64;
/// The work, for each assigned literal, that may go into finding more faults of an assignment than the first. More
/// takes fewer rounds, and finds faults that backtracking would have mended.
pub const REFUTATION_EFFORT: u64 = 8;

// The oracle

/// The conflicts between two looks at the budget. More overshoots it further, and pauses less often.
pub const ORACLE_SLICE_CONFLICTS: u64 = 16;
/// What analysing a conflict counts for, in ticks. More moves a budget from hard small questions to easy large ones.
pub const CONFLICT_WORK: u64 = 100;
/// The work that asking whether some answer set overflows may take, and how much more for each literal of the program.
/// More settles that before search for harder programs, and delays their first answer set.
pub const OVERFLOW_WORK: u64 = 1_000_000;
pub const OVERFLOW_WORK_PER_LITERAL: u64 = 20;

// Under `--stress`

/// These stand in for their namesakes, so that programs small enough for brute force meet every case. Other waits drop
/// to the least that they can be.
pub const STRESS_RESTART_INTERVAL: u64 = 2;
pub const STRESS_FIRST_MODE_CONFLICTS: u64 = 5;
pub const STRESS_FIRST_TURN_TICKS: u64 = 20;
pub const STRESS_TABU_TICKS: u64 = 30;
/// The period of reductions grows by one conflict after so many of them. If it did not, search might never end.
pub const STRESS_REDUCTION_PERIOD: u64 = 3;
pub const STRESS_REDUCTIONS_PER_STEP: u64 = 8;

/// A step may move so many literals of the earlier short clauses for each of its own, to index them together.
pub const REINDEXING_FACTOR: usize = 8;

/// In a later shot, threads are started when the solver that is kept has had so many conflicts.
pub const CONFLICTS_BEFORE_THREADS: u64 = 2000;
