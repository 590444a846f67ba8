//! Runs clingo: its Python module for source text, and its binary for aspif.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::common;
use crate::outcome::{MOST_ANSWERS, Outcome, Question};

/// clasp's equivalence preprocessing, with which it gets some disjunctive programs wrong (docs/differences.md).
#[derive(Clone, Copy, PartialEq)]
pub enum Preprocessing {
    On,
    Off,
}

fn flags(question: Question, preprocessing: Preprocessing) -> Vec<&'static str> {
    let mut flags = match question {
        Question::All => vec!["--opt-mode=ignore"],
        Question::Optimal => vec!["--opt-mode=optN"],
        Question::Brave => vec!["--opt-mode=ignore", "--enum-mode=brave"],
        Question::Cautious => vec!["--opt-mode=ignore", "--enum-mode=cautious"],
        Question::Projected => vec!["--opt-mode=ignore", "--project"],
    };
    flags.extend((preprocessing == Preprocessing::Off).then_some("--eq=0"));
    flags
}

fn numbers(list: &Value) -> Vec<i64> {
    list.as_array().into_iter().flatten().filter_map(Value::as_i64).collect()
}

pub struct Clingo {
    server: Child,
    replies: BufReader<ChildStdout>,
}

impl Clingo {
    pub fn start() -> Self {
        let python = std::env::var_os("CLINGO_PYTHON");
        let python = python.expect("set CLINGO_PYTHON to a Python that has clingo 5.8, or run .ci/run");
        let mut command = Command::new(python);
        command.args(["-c", include_str!("clingo_server.py")]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().expect("Python starts");
        Self { replies: BufReader::new(server.stdout.take().unwrap()), server }
    }

    pub fn solve(&mut self, text: &str, question: Question, preprocessing: Preprocessing) -> Outcome {
        if text.starts_with("asp ") {
            return solve_aspif(text, question, preprocessing);
        }
        let request = json!({ "program": text, "flags": flags(question, preprocessing), "most": MOST_ANSWERS });
        self.ask(&request).map_or(Outcome::Unknown, |reply| outcome(question, reply))
    }

    /// One outcome for each search among the calls.
    pub fn play(&mut self, calls: Vec<Value>, questions: Vec<Question>, preprocessing: Preprocessing) -> Vec<Outcome> {
        let flags = &flags(Question::All, preprocessing)[1..];
        match self.ask(&json!({ "calls": calls, "flags": flags, "most": MOST_ANSWERS })) {
            Some(Value::Array(replies)) => {
                let is_known = |(question, outcome): &(Question, Outcome)| {
                    matches!(question, Question::All | Question::Optimal) || outcome.count() <= MOST_ANSWERS
                };
                let outcomes = questions.into_iter().zip(replies).map(|(it, reply)| (it, outcome(it, reply)));
                outcomes.map(|it| if is_known(&it) { it.1 } else { Outcome::Unknown }).collect()
            }
            _ => vec![Outcome::Unknown],
        }
    }

    fn ask(&mut self, request: &Value) -> Option<Value> {
        let mut reply = String::new();
        let sent = self.server.stdin.as_mut().unwrap().write_all(format!("{request}\n").as_bytes());
        if sent.and_then(|()| self.replies.read_line(&mut reply)).is_err() || reply.is_empty() {
            *self = Self::start();
            return None;
        }
        Some(serde_json::from_str(&reply).expect("the reply is JSON"))
    }
}

fn outcome(question: Question, mut reply: Value) -> Outcome {
    match serde_json::from_value(reply["answers"].take()) {
        Ok(answers) => Outcome::new(question, answers, numbers(&reply["optimum"])),
        Err(_) => Outcome::Failed(reply["error"].as_str().expect("the reply has an error").to_owned()),
    }
}

impl Drop for Clingo {
    fn drop(&mut self) {
        // Waiting closes the server's input, on which it ends.
        self.server.wait().expect("the server was started");
    }
}

fn run(arguments: &[&str], input: &str) -> std::process::Output {
    assert_cmd::Command::new(common::clingo_path()).args(arguments).write_stdin(input).output().expect("clingo starts")
}

pub fn ground(text: &str) -> String {
    String::from_utf8_lossy(&run(&["--mode=gringo"], text).stdout).into_owned()
}

/// The answer sets of all the calls that a text asks for.
pub fn solve_in_steps(text: &str, preprocessing: Preprocessing) -> Outcome {
    let most = (MOST_ANSWERS + 1).to_string();
    let mode = if text.starts_with("asp 1") { "--mode=clasp" } else { "--mode=clingo" };
    let output = run(&[vec![mode, "--outf=2", &most], flags(Question::All, preprocessing)].concat(), text);
    if !matches!(output.status.code(), Some(10 | 20 | 30)) {
        return Outcome::Failed(String::from_utf8_lossy(&output.stderr).into_owned());
    }
    let report: Value = serde_json::from_slice(&output.stdout).expect("clingo prints JSON");
    let witnesses = report["Call"].as_array().into_iter().flatten().filter_map(|call| call["Witnesses"].as_array());
    let answers = witnesses.flatten().map(|witness| common::atoms(witness).map(common::as_value).collect()).collect();
    Outcome::new(Question::All, answers, Vec::new())
}

fn solve_aspif(aspif: &str, question: Question, preprocessing: Preprocessing) -> Outcome {
    let output = run(&[vec!["--mode=clasp", "--outf=2", "0"], flags(question, preprocessing)].concat(), aspif);
    if !matches!(output.status.code(), Some(10 | 20 | 30)) {
        return Outcome::Failed(String::from_utf8_lossy(&output.stderr).into_owned());
    }
    let report = serde_json::from_slice(&output.stdout).expect("clasp prints JSON");
    let witnesses = common::witnesses(&report);
    let answers = witnesses.iter().map(|witness| common::atoms(witness).map(str::to_owned).collect()).collect();
    Outcome::new(question, answers, witnesses.last().map_or(Vec::new(), |witness| numbers(&witness["Costs"])))
}
