//! The mark of a doubtful time, and the note that gives its cause and its cure.

use std::collections::BTreeSet;
use std::fmt::Display;

use ltcb_analysis::Summary;
use ltcb_results::{Direction, Doubt, Row};

use crate::tables::columns::Columns;

/// For compressing and for decompressing, or for the two sides of a comparison.
pub type Doubts = [Option<Doubt>; 2];

pub fn of_row(row: &Row) -> Doubts {
    Direction::BOTH.map(|direction| row.doubt(direction))
}

pub fn of_summary(summary: &Summary) -> Doubts {
    Direction::BOTH.map(|direction| summary.speed(direction)?.doubt)
}

/// Adds a column of marks, if any of `items` needs one.
pub fn add_column<T>(table: &mut Columns<T>, items: &[T], doubts: impl Fn(&T) -> Doubts) {
    if items.iter().any(|item| doubts(item) != [None; 2]) {
        table.text("doubt", "doubt", |item| mark(doubts(item)));
    }
}

/// Such as `compress: one-pass`. Empty if there is no doubt.
pub fn mark(doubts: Doubts) -> String {
    mark_of(Direction::BOTH, doubts)
}

/// Like [`mark`], with other names for the two times.
pub fn mark_of(names: [impl Display; 2], doubts: Doubts) -> String {
    if let [Some(first), Some(second)] = doubts
        && first == second
    {
        return first.to_string();
    }
    let named = names.into_iter().zip(doubts);
    let marks = named.filter_map(|(name, doubt)| Some(format!("{name}: {}", doubt?)));
    Vec::from_iter(marks).join("; ")
}

/// A note for each different doubt.
pub fn notes(doubts: impl IntoIterator<Item = Doubts>) -> Vec<String> {
    let doubts = BTreeSet::from_iter(doubts.into_iter().flatten().flatten());
    doubts.into_iter().map(|doubt| format!("{doubt}: {}", cause_and_cure(doubt))).collect()
}

fn cause_and_cure(doubt: Doubt) -> String {
    let most = 100.0 * Doubt::MAX_UNCERTAINTY;
    let paused = "the job was stopped during its pass, and the pause is subtracted. Measure it again \
                  without one.";
    let busy = "the machine was busy, and the pass waited for a processor, so the speed is too low. \
                Stop the other work.";
    let one_pass =
        "the time is from one pass, so its uncertainty is unknown. Ask for more with --runs 3.";
    let size_varies = "the codec wrote different sizes on different calls. The size shown is that of \
                       the calls that were timed.";
    match doubt {
        Doubt::SizeVaries => size_varies.into(),
        Doubt::PausedOnePass => format!("{paused} Also, {one_pass}"),
        Doubt::BusyOnePass => format!("{busy} Also, {one_pass}"),
        Doubt::Paused => paused.into(),
        Doubt::Busy => busy.into(),
        Doubt::OnePass => one_pass.into(),
        Doubt::SharedCache => format!(
            "the codec needs the cache that cores share, and other work there makes its cycles \
             uncertain by over {most}%. Use a machine of your own, or --count."
        ),
        Doubt::Unsteady => format!(
            "the passes disagree, and the uncertainty is over {most}%. Stop other work, or raise \
             --min-time."
        ),
    }
}
