//! What to tell the user when a run does not finish, or does not show all that its file holds.

use std::collections::HashSet;
use std::env;

use ltcb_corpus::hide_credentials;
use ltcb_results::{FileInfo, Results};
use ltcb_runner::{Leftover, Plan};
use ltcb_views::counted;

use crate::exit::{note, warn};
use crate::interrupt::{self, OnInterrupt};

pub fn command_line() -> Vec<String> {
    env::args_os().map(|word| word.to_string_lossy().into_owned()).collect()
}

/// For the time before anything is written, when the same command is the one that carries on.
pub fn on_early_interrupt() -> OnInterrupt {
    OnInterrupt::new(|| say_command("\nInterrupted before any job", &command_line()))
}

fn say_command(situation: &str, words: &[String]) {
    let shown = Vec::from_iter(words.iter().map(|word| hide_credentials(word)));
    let caveat = if shown == words { "" } else { ", with the address's credentials put back" };
    let command = shlex::try_join(shown.iter().map(String::as_str)).unwrap_or_default();
    note(format_args!("{situation}. To carry on{caveat}:\n  {command}"));
}

pub fn say_how_to_carry_on(plan: &Plan, results: &Results, can_resume: bool) {
    let cause = if interrupt::exit_status().is_some() { "Interrupted" } else { "Stopped" };
    let left = counted(plan.missing(results).len(), "job");
    if can_resume {
        let mut words = command_line();
        words.retain(|word| word != "--force" && word != "--resume");
        let end_of_options = words.iter().position(|word| word == "--").unwrap_or(words.len());
        words.insert(end_of_options, "--resume".into());
        say_command(&format!("{cause} with {left} left"), &words);
    } else {
        note(format_args!("{cause} with {left} left. A run with --out RESULTS.json can resume."));
    }
}

pub fn say_which_files_are_left_out(results: &Results, planned: &[FileInfo]) {
    let planned = HashSet::<_>::from_iter(planned.iter().map(FileInfo::key));
    let others = Vec::from_iter(results.files.iter().filter(|file| !planned.contains(&file.key())));
    if let Some(FileInfo { corpus, file, .. }) = others.first() {
        let count = counted(others.len(), "file");
        warn(&format!(
            "the results file also has {count} not in this run, such as {corpus}/{file}: `ltcb report` \
             counts those rows, and the tables here do not"
        ));
    }
}

pub fn say_what_is_left(leftover: ltcb_results::Result<Leftover>) {
    match leftover {
        Ok(Leftover::Nothing) => {}
        Ok(Leftover::OtherRows(folder)) => warn(&format!(
            "{} is kept: resume with the earlier command to collect its other rows",
            folder.display()
        )),
        Ok(Leftover::QueuedArrayTasks) => {
            note("Any array tasks in Slurm's queue run on, and --resume picks them up.")
        }
        Err(error) => warn(&error.to_string()),
    }
}
