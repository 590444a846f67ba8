//! Optima against brute force with each method forced on, and the programs that once took one of them far too long.

use std::collections::BTreeMap;

use fastrand::Rng;
use itertools::{Itertools, iproduct};
use serde_json::json;

use crate::support::{Run, flasp, project_path, statistic};

const METHOD_COUNTS: [&str; 4] = ["Cores", "Relaxations", "Cuts", "Neighbourhoods"];

fn solve(flags: &[&str], program: &str) -> Run {
    flasp(&[&["--outf=2", "--stats", "-q", "--time-limit=30"], flags].concat(), program)
}

fn workload(name: &str) -> String {
    std::fs::read_to_string(project_path("bench/workloads").join(name)).unwrap()
}

/// `None` if there is no answer set.
fn optimum(run: &Run) -> Option<i64> {
    assert!(matches!(run.status, Some(20 | 30)), "{run:?}");
    run.json()["Models"]["Costs"][0].as_i64()
}

/// Under `--stress`, the seeds 0 to 3 each give one method most of the work. Returns what the methods did.
fn agrees(encoding: &str, instance: impl Fn(&mut Rng) -> (String, Option<i64>)) -> BTreeMap<&'static str, u64> {
    let (encoding, mut counts) = (workload(encoding), BTreeMap::new());
    let rounds = std::env::var("FLASP_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for seed in 0..4 * rounds {
        let (facts, expected) = instance(&mut Rng::with_seed(seed));
        for flags in
            ["--stress --seed=0", "--stress --seed=1", "--stress --seed=2", "--stress --seed=3", "--stress -t2"]
        {
            let run = solve(&flags.split(' ').collect_vec(), &format!("{encoding}{facts}"));
            assert_eq!(optimum(&run), expected, "{flags}: {facts}");
            METHOD_COUNTS.into_iter().for_each(|name| *counts.entry(name).or_default() += statistic(&run, name));
        }
    }
    counts
}

fn matrix(rng: &mut Rng, rows: usize, columns: usize) -> Vec<Vec<i64>> {
    (0..rows).map(|_| (0..columns).map(|_| rng.i64(1..60)).collect()).collect()
}

/// All ways to give each of `count` items one of so many values.
fn assignments(count: usize, values: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::repeat_n(0..values, count).multi_cartesian_product()
}

fn round_trip(rng: &mut Rng, cities: usize) -> (String, Vec<Vec<i64>>) {
    let points = matrix(rng, cities, 2);
    let distance = |a: &Vec<i64>, b: &Vec<i64>| (a[0] - b[0]).abs() + (a[1] - b[1]).abs();
    let lengths = points.iter().map(|a| points.iter().map(|b| distance(a, b)).collect_vec()).collect_vec();
    let roads = iproduct!(0..cities, 0..cities).filter(|(a, b)| a != b);
    let roads = roads.map(|(a, b)| format!("road({},{},{}).", a + 1, b + 1, lengths[a][b])).join(" ");
    (format!("city(1..{cities}). {roads}"), lengths)
}

#[test]
fn round_trips_are_shortest() {
    let counts = agrees("natural/tsp.flp", |rng| {
        let (facts, lengths) = round_trip(rng, 7);
        let length =
            |tour: Vec<usize>| [0].iter().chain(&tour).chain(&[0]).tuple_windows().map(|(&a, &b)| lengths[a][b]).sum();
        (facts, (1..7).permutations(6).map(length).min())
    });
    assert!(counts.values().all(|&count| count > 0), "{counts:?}");
}

#[test]
fn routes_are_shortest() {
    let counts = agrees("natural/vrptw.flp", |rng| {
        let (lengths, vehicles, capacity) = (matrix(rng, 7, 7), rng.usize(2..5), rng.i64(30..60));
        let stops = (0..7).map(|_| (rng.i64(8..20), rng.i64(0..300), rng.i64(150..500))).collect_vec();
        let roads =
            iproduct!(0..7, 0..7).filter(|(a, b)| a != b).map(|(a, b)| format!("road({a},{b},{}).", lengths[a][b]));
        let customers = stops
            .iter()
            .zip(0..)
            .skip(1)
            .map(|((need, opens, span), c)| format!("customer({c},{need},{opens},{}).", opens + span));
        let facts = format!("vehicles({vehicles}). capacity({capacity}). {}", roads.chain(customers).join(" "));
        let length = |(order, returns): (Vec<usize>, u32)| {
            let (mut at, mut time, mut load, mut total) = (0, 0, 0, 0);
            for (position, stop) in order.into_iter().enumerate() {
                let (need, opens, span) = stops[stop];
                (time, load, total) =
                    (opens.max(time + 50 + lengths[at][stop]), load + need, total + lengths[at][stop]);
                (time <= opens + span && load <= capacity).then_some(())?;
                at = stop;
                if returns >> position & 1 == 1 {
                    (at, time, load, total) = (0, 0, 0, total + lengths[stop][0]);
                }
            }
            Some(total)
        };
        let returns = (32..64_u32).filter(|returns| returns.count_ones() as usize <= vehicles);
        (facts, iproduct!((1..7).permutations(6), returns).filter_map(length).min())
    });
    assert!(counts.values().all(|&count| count > 0), "{counts:?}");
}

#[test]
fn warehouses_are_cheapest() {
    let counts = agrees("natural/warehouse.flp", |rng| {
        let (costs, sites) = (matrix(rng, 7, 4), (0..4).map(|_| (rng.i64(20..90), rng.usize(1..5))).collect_vec());
        let offers =
            iproduct!(0..7, 0..4).map(|(store, site)| format!("offer({store},{site},{}).", costs[store][site]));
        let rents = sites.iter().zip(0..).map(|((rent, room), site)| format!("warehouse({site},{rent},{room})."));
        let cost = |suppliers: Vec<usize>| {
            let rents = suppliers
                .iter()
                .counts()
                .into_iter()
                .map(|(&site, count)| (count <= sites[site].1).then_some(sites[site].0));
            Some(rents.sum::<Option<i64>>()? + suppliers.iter().zip(&costs).map(|(&site, own)| own[site]).sum::<i64>())
        };
        (format!("store(0..6). {}", offers.chain(rents).join(" ")), assignments(7, 4).filter_map(cost).min())
    });
    assert!(counts["Relaxations"] > 0 && counts["Neighbourhoods"] > 0, "{counts:?}");
}

#[test]
fn jobs_fit_their_agents() {
    let counts = agrees("natural/staffing.flp", |rng| {
        let (costs, hours, limit) = (matrix(rng, 8, 3), matrix(rng, 8, 3), rng.i64(50..80));
        let bids = iproduct!(0..8, 0..3)
            .map(|(job, agent)| format!("bid({job},{agent},{},{}).", costs[job][agent], hours[job][agent]));
        let facts = format!("job(0..7). available(0..2,{limit}). {}", bids.format(" "));
        let fits = |agents: &Vec<usize>| {
            agents
                .iter()
                .zip(&hours)
                .map(|(&agent, own)| (agent, own[agent]))
                .into_grouping_map()
                .sum()
                .values()
                .all(|&sum| sum <= limit)
        };
        (
            facts,
            assignments(8, 3)
                .filter(fits)
                .map(|agents| agents.iter().zip(&costs).map(|(&agent, own)| own[agent]).sum())
                .min(),
        )
    });
    assert!(counts["Cuts"] > 0, "{counts:?}");
}

#[test]
fn jobs_are_least_late() {
    let counts = agrees("natural/tardy.flp", |rng| {
        let jobs = (0..5).map(|_| (rng.i64(0..80), rng.i64(10..50), rng.i64(30..120), rng.i64(1..5))).collect_vec();
        let facts = jobs
            .iter()
            .zip(0..)
            .map(|((release, length, due, price), job)| format!("job({job},{release},{length},{due},{price})."));
        let cost = |order: Vec<&(i64, i64, i64, i64)>| {
            let step = |(time, cost): (i64, i64), &(release, length, due, price): &(i64, i64, i64, i64)| {
                let end = time.max(release) + length;
                (end, cost + price * (end - due).max(0))
            };
            order.into_iter().fold((0, 0), step).1
        };
        (format!("horizon(400). {}", facts.format(" ")), jobs.iter().permutations(5).map(cost).min())
    });
    assert!(counts["Cores"] > 0 && counts["Neighbourhoods"] > 0, "{counts:?}");
}

#[test]
fn a_wide_term_leaves_the_rest_of_an_objective_its_cores() {
    let cover = "{ in(1..100) }. :- X = 1..99, not in(X), not in(X+1). #minimize { 1@1,X : in(X) }.";
    for (more, costs) in [
        ("t in { 0..64 }. #minimize { t@0 }.", vec![50, 0]),
        ("t in { 0..64 }. #minimize { t@2 }.", vec![0, 50]),
        ("t in { 7..1000000000 }. #minimize { t@1,wide }.", vec![57]),
        ("t in { 0..1000000000 }. :- t < 900, in(2). :- t < 800, not in(2). #minimize { t@1,wide }.", vec![850]),
        ("size := #count { X : in(X) }. #minimize { size@2 }.", vec![50, 50]),
    ] {
        let run = solve(&[], &format!("{cover} {more}"));
        assert!(run.status == Some(30) && statistic(&run, "Conflicts") < 5000, "{more}: {run:?}");
        assert_eq!(run.json()["Models"]["Costs"], serde_json::json!(costs), "{more}");
    }
}

#[test]
fn the_relaxation_proves_a_round_trip_and_equal_seeds_give_equal_runs() {
    let program = workload("natural/tsp.flp") + &round_trip(&mut Rng::with_seed(1), 25).0;
    let runs = [0, 1].map(|_| solve(&["--seed=5"], &program));
    assert!(optimum(&runs[0]).is_some() && statistic(&runs[0], "Conflicts") < 10_000, "{:?}", runs[0]);
    for name in METHOD_COUNTS.into_iter().chain(["Choices", "Conflicts"]) {
        assert_eq!(statistic(&runs[0], name), statistic(&runs[1], name), "{name}");
    }
}

#[test]
fn a_run_that_ends_early_shows_its_lower_bound() {
    // Each item costs 10 or 11, and the first answer sets are far from having all at 10.
    let program = "x(1..40) in { 10, 11 }. :- x(I) = 10, x(I+1) = 10, x(I+2) = 10. { y(1..40) }. \
                   #minimize { x(I),I; -1,I,y : y(I), x(I) = 11, I \\ 7 = 0 }.";
    let best = optimum(&solve(&[], program)).unwrap();
    let stopped = solve(&["-n", "2", "--stress", "--seed=2"], program).json();
    let (lower, cost) =
        (stopped["Models"]["Lower"][0].as_i64().unwrap(), stopped["Models"]["Costs"][0].as_i64().unwrap());
    assert!((390..=best).contains(&lower) && best <= cost, "{stopped}");
    let text = flasp(&["-q", "-n", "2", "--stress", "--seed=2"], program).stdout;
    assert!(text.contains(&format!("Optimization : {cost}\nLower bound  : {lower}\n")), "{text}");
    assert!(solve(&[], program).json()["Models"].get("Lower").is_none());
}

#[test]
fn functions_learn_what_their_relational_twins_do() {
    let items = (1..=60).map(|item| format!("item({item},{}).", 100 + item * item * 37 % 500)).join(" ");
    let steps = "step(1..20). { set(T,V) : V = 1..6 } 1 :- step(T). at(0) := 1. at(T) := V :- set(T,V). \
                 at(T) ^= at(T-1) :- step(T). :- set(_,6). :- not at(20) = 6.";
    for (program, status, most_conflicts) in [
        (workload("natural/binpack.flp") + &items + "capacity(1000). bin(1..23).", 10, 10),
        (workload("natural/allint.flp") + "#const n = 14.", 10, 2000),
        (steps.to_owned(), 20, 0),
    ] {
        let run = solve(&[], &program);
        assert!(run.status == Some(status) && statistic(&run, "Conflicts") <= most_conflicts, "{program}: {run:?}");
    }
}

/// The quotient has two values, and stands both in a table and in sums of literals.
#[test]
fn a_tabulated_term_keeps_its_values() {
    let program = "x(1..2) in { 0..1 }. r(0) := 1. #show r/1. \
                   r(I) := #sum { (r(x(I)) + x(1)) \\ 3 : r(x(I)) >= -1, r(x(I)) <= 2 } :- I = 1..2.";
    assert_eq!(flasp(&["0", "--outf=2"], program).answers(), [["r(0)=1", "r(1)=1", "r(2)=1"]; 2]);
}

#[test]
fn a_huge_and_easy_problem_is_solved_by_its_first_answer_set() {
    // No fixed order of the two alternatives is right for all.
    let program = "n(1..30000). { a(X); b(X) } :- n(X). :- n(X), not a(X), not b(X).
        :~ a(X). [1@1+X\\2,X,a] :~ b(X). [1@2-X\\2,X,b]";
    let report = flasp(&["--outf=2", "-q"], program).json();
    assert_eq!((&report["Models"]["Costs"], &report["Models"]["Number"]), (&json!([0, 30000]), &json!(1)));
}
