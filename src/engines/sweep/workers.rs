//! Runs attempts side by side. The results come back in the order of the tasks, whatever the threads.

use std::sync::Mutex;

use rayon::prelude::*;

use super::task::{Context, Finding, Task};
use super::workspace::Workspace;

pub struct Workers {
    variables: usize,
    /// Whether the search runs in a pool of several threads.
    is_parallel: bool,
    /// The workspaces that are not in use. More are made when they are needed.
    idle: Mutex<Vec<Workspace>>,
}

impl Workers {
    pub fn new(variables: usize, threads: usize) -> Workers {
        Workers { variables, is_parallel: threads > 1, idle: Mutex::default() }
    }

    pub fn run(&self, context: Context, tasks: &[Task]) -> Vec<(Finding, u64)> {
        if !self.is_parallel || tasks.len() == 1 {
            return self.run_in_turn(context, tasks);
        }
        let share = if tasks[0].is_hard { 1 } else { tasks.len().div_ceil(8 * rayon::current_num_threads()) };
        tasks
            .par_chunks(share)
            .with_max_len(1)
            .flat_map_iter(|tasks| self.run_in_turn(context, tasks))
            .collect()
    }

    fn run_in_turn(&self, context: Context, tasks: &[Task]) -> Vec<(Finding, u64)> {
        let idle = || self.idle.lock().expect("nothing panics under the lock");
        let spare = idle().pop();
        let mut workspace = spare.unwrap_or_else(|| Workspace::new(self.variables, self.is_parallel));
        let findings = tasks.iter().map(|&task| workspace.attempt(context, task)).collect();
        idle().push(workspace);
        findings
    }
}
