//! The mark of a doubtful time, and the note that gives its cause and its cure.

use std::collections::BTreeSet;
use std::fmt::Display;

use ltcb_analysis::Summary;
use ltcb_report::{Cell, Format, Note};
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

/// A note for each different doubt, which goes with the column of marks.
pub fn notes(doubts: impl IntoIterator<Item = Doubts>) -> Vec<Note> {
    let note = |doubt| {
        let (cause, cure) = cause_and_cure(doubt);
        Note::new(format!("{doubt}: {cause}")).with_advice(cure).of_columns(&["doubt"])
    };
    different(doubts).into_iter().map(note).collect()
}

/// Marks a doubtful figure itself, where the column of doubts may be left out or stand far away.
pub fn marked(cell: Cell, doubt: Option<Doubt>, format: Format) -> Cell {
    if doubt.is_some() { cell.marked(sign(format)) } else { cell }
}

/// Explains what [`marked`] adds, if it adds anything.
pub fn legend(doubts: impl IntoIterator<Item = Doubts>, format: Format) -> Option<Note> {
    let names = Vec::from_iter(different(doubts).iter().map(ToString::to_string)).join(", ");
    (!names.is_empty()).then(|| {
        Note::legend(
            &["mb_per_second", "seconds"],
            format!("{}: doubtful ({names}).", sign(format)),
        )
    })
}

/// LaTeX would set a tilde as a small accent.
fn sign(format: Format) -> char {
    if format == Format::Latex { '≈' } else { '~' }
}

fn different(doubts: impl IntoIterator<Item = Doubts>) -> BTreeSet<Doubt> {
    doubts.into_iter().flatten().flatten().collect()
}

fn cause_and_cure(doubt: Doubt) -> (String, String) {
    let most = 100.0 * Doubt::MAX_UNCERTAINTY;
    let and_one_pass = |doubt| {
        let [(cause, cure), (other_cause, other_cure)] =
            [doubt, Doubt::OnePass].map(cause_and_cure);
        (format!("{cause} Also, {other_cause}"), format!("{cure} {other_cure}"))
    };
    let (cause, cure) = match doubt {
        Doubt::PausedOnePass => return and_one_pass(Doubt::Paused),
        Doubt::BusyOnePass => return and_one_pass(Doubt::Busy),
        Doubt::SizeVaries => (
            "the codec wrote different sizes on different calls. The size shown is that of the calls that were timed.",
            "",
        ),
        Doubt::Paused => (
            "the job was stopped during its pass, and the pause is subtracted.",
            "Measure it again without one.",
        ),
        Doubt::Busy => (
            "the machine was busy, and the pass waited for a processor, so the speed is too low.",
            "Stop the other work.",
        ),
        Doubt::OnePass => (
            "the time is from one pass, so its uncertainty is unknown.",
            "Ask for more with --runs 3.",
        ),
        Doubt::SharedCache => (
            &*format!(
                "the codec needs the cache that cores share, and other work there makes its cycles uncertain by over {most}%."
            ),
            "Use a machine of your own, or --count.",
        ),
        Doubt::Unsteady => (
            &*format!("the passes disagree, and the uncertainty is over {most}%."),
            "Stop other work, or raise --min-time.",
        ),
    };
    (cause.into(), cure.into())
}
