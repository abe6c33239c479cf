//! Runs attempts side by side. The results come back in the order of the tasks, whatever the threads.

use std::sync::Mutex;

use rayon::prelude::*;

use super::attempt::{Context, Finding, Task, Workspace};

pub struct Workers {
    variables: usize,
    /// One for each thread of the pool that the search runs in, made when it is first needed.
    workspaces: Vec<Mutex<Option<Workspace>>>,
}

impl Workers {
    pub fn new(variables: usize, threads: usize) -> Workers {
        Workers { variables, workspaces: (0..threads).map(|_| Mutex::new(None)).collect() }
    }

    pub fn run(&self, context: Context, tasks: &[Task]) -> Vec<(Finding, u64)> {
        let attempt = |&task: &Task| {
            let thread = rayon::current_thread_index().unwrap_or(0) % self.workspaces.len();
            let mut workspace = self.workspaces[thread].lock().expect("no attempt has panicked");
            workspace.get_or_insert_with(|| Workspace::new(self.variables)).attempt(context, task)
        };
        if self.workspaces.len() == 1 || tasks.len() == 1 {
            tasks.iter().map(attempt).collect()
        } else {
            tasks.par_iter().with_max_len(1 + tasks.len() / 64).map(attempt).collect()
        }
    }
}
