//! The threads that work towards one goal: a portfolio that shares clauses (Hamadi, Jabbour and Sais, JSAT 2009).
//!
//! Threads differ in their seeds and in the mode of search that they prefer. All start from copies of one completion,
//! so they number its variables alike. Unlike in the paper, threads that enumerate split the search space (see
//! `tasks/enumerate.rs`). A single thread is the caller's own, and so deterministic.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::thread::JoinHandle;
use std::time::Duration;

use super::Model;
use super::cdcl::{Config, Interrupt, Stats};
use super::completion::Completion;
use super::context::{Blueprint, Context};
use super::inprocessing::Inprocessing;
use super::tasks::{Board, Event, Goal, Worker};
use super::tuning::MODEL_BACKLOG;
use crate::control::{Control, Stop};

const POLL_WHILE_WAITING: Duration = Duration::from_millis(5);

enum Workers {
    Alone(Box<Worker>),
    Threads { events: Receiver<(Event, Model)>, handles: Vec<JoinHandle<()>> },
    ShutDown,
}

pub struct Portfolio {
    board: Arc<Board>,
    workers: Workers,
}

impl Portfolio {
    pub fn new(completion: Completion, blueprint: Blueprint, goal: &Goal, control: &Control) -> Self {
        let threads = blueprint.options.threads.max(1);
        let board = Arc::new(Board::new(threads, Interrupt::new(control.clone())));
        if threads == 1 {
            let worker = new_worker(completion, &blueprint, goal, 0, &board);
            return Self { board, workers: Workers::Alone(Box::new(worker)) };
        }
        let (sender, events) = sync_channel(MODEL_BACKLOG);
        let blueprint = Arc::new(blueprint);
        let spawn = |(thread, completion): (usize, Completion)| {
            let (blueprint, goal, board, sender) =
                (Arc::clone(&blueprint), goal.clone(), Arc::clone(&board), sender.clone());
            let run = move || report(new_worker(completion, &blueprint, &goal, thread, &board), &sender);
            // If the system has no thread to give, the others do the work.
            std::thread::Builder::new().spawn(run).ok()
        };
        let handles: Vec<_> = std::iter::repeat_n(completion, threads).enumerate().map_while(spawn).collect();
        if handles.is_empty() {
            control.stop(Stop::MemoryLimit);
        }
        board.note_absent(threads - handles.len());
        Self { board, workers: Workers::Threads { events, handles } }
    }

    /// Overwrites `model` if the event is one. A model is passed over if another thread's has made it stale.
    pub fn next_event(&mut self, model: &mut Model, is_stale: impl Fn(&Model) -> bool) -> Event {
        match &mut self.workers {
            Workers::Alone(worker) => loop {
                match worker.next_event() {
                    Event::Model if is_stale(&worker.model) => {}
                    Event::Model => {
                        model.copy_assignment(&worker.model);
                        break Event::Model;
                    }
                    event => break event,
                }
            },
            Workers::Threads { events, .. } => loop {
                match events.recv_timeout(POLL_WHILE_WAITING) {
                    Ok((Event::Model, found)) if is_stale(&found) => {}
                    Ok((Event::Model, found)) => {
                        model.copy_assignment(&found);
                        break Event::Model;
                    }
                    Ok((event, _)) => break event,
                    // The caller may need to be asked on its own thread. The workers then see its answer.
                    Err(RecvTimeoutError::Timeout) => _ = self.board.interrupt.is_raised(),
                    Err(RecvTimeoutError::Disconnected) => break Event::Stopped,
                }
            },
            Workers::ShutDown => Event::Stopped,
        }
    }

    /// `None` if there are threads.
    pub fn only_worker(&mut self) -> Option<&mut Worker> {
        if let Workers::Alone(worker) = &mut self.workers { Some(worker) } else { None }
    }

    /// By thread.
    pub fn stats(&self) -> Vec<Stats> {
        match &self.workers {
            Workers::Alone(worker) => vec![worker.stats()],
            _ => self.board.stats().collect(),
        }
    }

    /// Ends the threads, so that their statistics are final.
    pub fn shut_down(&mut self) {
        self.board.interrupt.raise();
        if let Workers::Threads { .. } = self.workers
            && let Workers::Threads { events, handles } = std::mem::replace(&mut self.workers, Workers::ShutDown)
        {
            drop(events);
            for panic in handles.into_iter().filter_map(|handle| handle.join().err()) {
                if !std::thread::panicking() {
                    std::panic::resume_unwind(panic);
                }
            }
        }
    }
}

impl Drop for Portfolio {
    fn drop(&mut self) {
        self.shut_down();
    }
}

fn new_worker(completion: Completion, blueprint: &Blueprint, goal: &Goal, thread: usize, board: &Arc<Board>) -> Worker {
    let context = Context::new(
        completion,
        blueprint,
        Config::for_thread(blueprint.options.config(), thread),
        board.interrupt.clone(),
    );
    let inprocessing = Inprocessing::new(&context, blueprint, thread);
    Worker::new(context, inprocessing, goal, thread, Arc::clone(board))
}

fn report(mut worker: Worker, sender: &SyncSender<(Event, Model)>) {
    /// Sends the last event, also if the thread panics, so that nobody waits for it.
    struct LastEvent<'a>(&'a SyncSender<(Event, Model)>, Event);

    impl Drop for LastEvent<'_> {
        fn drop(&mut self) {
            let _ = self.0.send((self.1, Model::default()));
        }
    }

    let mut last_event = LastEvent(sender, Event::Stopped);
    loop {
        match worker.next_event() {
            Event::Model if sender.send((Event::Model, worker.model.clone())).is_ok() => {}
            Event::Model => return,
            last => return last_event.1 = last,
        }
    }
}
