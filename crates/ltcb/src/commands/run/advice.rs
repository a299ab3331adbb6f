//! What to tell the user when a run does not finish, or does not show all that its file holds.

use std::collections::HashSet;
use std::env;

use ltcb_files::hide_credentials;
use ltcb_results::{FileInfo, Results};
use ltcb_runner::Plan;
use ltcb_studies::counted;

use crate::exit::{note, warn};
use crate::interrupt::{self};

pub fn command_line() -> Vec<String> {
    env::args_os().map(|word| word.to_string_lossy().into_owned()).collect()
}

/// For the time before anything is written, when the same command is the one that carries on.
pub fn say_to_start_again() {
    say_command("\nInterrupted before any job", &command_line());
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
