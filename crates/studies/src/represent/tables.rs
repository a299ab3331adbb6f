//! The paper's Table 4, every file's rank, the picks, and how well they predict the rest.

use std::collections::{BTreeMap, HashMap};

use ltcb_analysis::ranking::{CodecRank, Ranking};
use ltcb_report::{Cell, Format, Table};
use ltcb_results::{FileInfo, median};

use super::group::{Group, Unranked};
use super::picks::Picks;
use super::prediction::{Agreement, Prediction};
use crate::tables::{Columns, WithNotes, cells, counted, is_for_scripts};

/// One of the tables of `docs/represent.md`.
#[derive(Clone, Copy, PartialEq)]
pub enum TableKind {
    /// Each group with the file of rank 1.
    Groups,
    /// Every file with its rank, or why it has none.
    Files,
    /// How well the file chosen without each codec predicts that codec.
    Claim,
    /// The picked files.
    Picks,
    /// Each codec on the whole set and on the picked files.
    Prediction,
}

impl Picks<'_> {
    /// The table of this `kind`, or else the usual ones for `format`.
    pub fn tables(&self, kind: Option<TableKind>, format: Format) -> Vec<Table> {
        match kind {
            Some(TableKind::Groups) => vec![self.groups_table()],
            Some(TableKind::Files) => vec![self.files_table()],
            Some(TableKind::Claim) => vec![self.claim_table()],
            Some(TableKind::Picks) => vec![self.picks_table()],
            Some(TableKind::Prediction) => vec![prediction_table(self.agreement())],
            None if is_for_scripts(format) => vec![self.files_table()],
            None => {
                let mut tables = vec![self.groups_table()];
                tables.extend((self.codecs.len() > 1).then(|| self.claim_table()));
                tables.extend([self.picks_table(), prediction_table(self.agreement())]);
                tables
            }
        }
    }

    fn groups_table(&self) -> Table {
        let mut table = Columns::of(&self.groups);
        table.text("group", "group", |group| &group.name);
        table.number("files", "N", |group| group.files.len());
        table.number("average_correlation", "average correlation", |group| {
            group.average_correlation().map_or(Cell::missing("n/a"), |r| Cell::decimal(r, 3))
        });
        table.text("file", "best file", |group| Some(self.name(group.best()?.file)));
        table.number("deviation", "deviation", |group| group.best()?.deviation.ok().map(deviation));
        let mut table =
            table.finish().with_title(format!("Typical files, by {}", self.codecs.join(", ")));
        for group @ Group { name, .. } in &self.groups {
            let mut counts = BTreeMap::new();
            for why in outcomes(group).filter_map(|(_, outcome)| outcome.err()) {
                *counts.entry(why).or_insert(0) += 1;
            }
            for (why, count) in counts {
                table.note(format!("{name}: {count} {}.", explain(why)));
            }
            if group.best().is_some_and(|best| best.pulls_the_line) {
                table.note(format!(
                    "{name}: the best file is so far from the others in size that it pulls the line to \
                     itself. It is not picked."
                ));
            }
        }
        table
    }

    fn files_table(&self) -> Table {
        let (mut lines, mut picks) = (Vec::new(), HashMap::new());
        for group in &self.groups {
            picks.extend(group.picks(self.count).iter().map(|pick| pick.file.key()).zip(1_usize..));
            lines.extend(
                outcomes(group).enumerate().map(|(at, (file, found))| (group, at, file, found)),
            );
        }
        let mut table = Columns::of(&lines);
        table.text("group", "group", |(group, ..)| &group.name);
        table.text("file", "file", |(_, _, file, _)| self.name(file));
        table.number("deviation", "deviation", |(.., found)| found.ok().map(deviation));
        table.number("rank", "rank", |(_, at, _, found)| found.is_ok().then_some(at + 1));
        table.number("original_bytes", "bytes", |(_, _, file, _)| file.bytes);
        table.text("reason", "why it has no rank", |(.., found)| found.err().map(explain));
        table.number("pick", "pick", |(_, _, file, _)| picks.get(&file.key()).copied());
        table.text("pulls_the_line", "pulls the line", |(group, at, ..)| {
            group.files.get(*at)?.pulls_the_line.then_some("yes")
        });
        table.finish()
    }

    fn claim_table(&self) -> Table {
        let codecs = || 0..self.codecs.len();
        let all =
            self.groups.iter().flat_map(|group| codecs().filter_map(|codec| group.predict(codec)));
        let all = Vec::from_iter(all);
        let mut table = Columns::of(&all);
        table.text("group", "group", |one| one.group);
        table.text("codec", "left out", |one| self.codecs[one.codec]);
        table.text("file", "file chosen without it", |one| self.name(one.file));
        table.number("file_bpc", "its bpc", |one| cells::bpc(one.file_bpc));
        table.number("group_bpc", "group's weighted bpc", |one| cells::bpc(one.group_bpc));
        table.number("error_bpc", "error", |one| cells::bpc(one.error));
        table.number("random_error_bpc", "random file's error", |one| cells::bpc(one.random_error));
        table.number("files_beaten", "files beaten", |one| cells::percent(one.files_beaten));
        table.number("mean_bpc", "group's mean bpc", |one| cells::bpc(one.mean_bpc));
        table.number("error_from_mean_bpc", "error from it", |one| cells::bpc(one.error_from_mean));
        table.number("random_error_from_mean_bpc", "random file's", |one| {
            cells::bpc(one.random_error_from_mean)
        });
        let title = "Does a typical file predict a codec that had no part in choosing it?";
        let mut table = table.finish().with_title(title);
        if all.is_empty() {
            table.note("This test needs two codecs, and a group with a typical file.");
        } else {
            table
                .note(tally("mean", &all, |one| [one.error_from_mean, one.random_error_from_mean]));
            table.note(tally("weighted", &all, |one| [one.error, one.random_error]));
        }
        table
    }

    fn picks_table(&self) -> Table {
        let (mut lines, mut notes, mut has_replacement) = (Vec::new(), Vec::new(), false);
        for group in &self.groups {
            let middle =
                median(&Vec::from_iter(group.files.iter().map(|one| one.file.bytes as f64)));
            let picks = group.picks(self.count);
            lines.extend(picks.iter().map(|pick| (group, *pick, middle.round() as u64)));
            if picks.len() < self.count {
                notes.push(format!(
                    "{}: {} can be picked.",
                    group.name,
                    counted(picks.len(), "file")
                ));
            }
            has_replacement |= picks.first().is_some_and(|first| Some(*first) != group.best());
        }
        let mut table = Columns::of(&lines);
        table.text("group", "group", |(group, ..)| &group.name);
        table.text("file", "file", |(_, pick, _)| self.name(pick.file));
        table.number("original_bytes", "bytes", |(_, pick, _)| pick.file.bytes);
        table.number("median_bytes", "group's median", |(.., middle)| *middle);
        table.number("rank", "paper's rank", |(group, pick, _)| {
            let index = group.files.iter().position(|one| one.file.key() == pick.file.key())?;
            pick.deviation.is_ok().then_some(index + 1)
        });
        let mut table = table.finish().with_title("Picked files").with_notes(notes);
        if has_replacement {
            table.note(
                "Where a file pulls the line to itself, the paper's rank says little, so the pick may be \
                 the file nearest to the group's mean bpc instead.",
            );
        }
        if self.count > 1 {
            table.note(
                "Each pick after the first brings the picks' mean bpc nearest to the group's.",
            );
        }
        table
    }
}

fn prediction_table(agreement: Option<&Agreement>) -> Table {
    let bpc_in = |ranking: &Ranking, one: &CodecRank| {
        Some(ranking.standings.iter().find(|other| other.codec == one.codec)?.bpc)
    };
    let error = |[whole, picked]: [f64; 2]| cells::bpc(picked - whole);
    let weighted = |one, side: usize| Some(cells::bpc(bpc_in(&agreement?.weighted, one)?[side]));
    let mut table = Columns::of(agreement.iter().flat_map(|found| &found.mean.standings));
    table.text("codec", "codec", |one| &one.codec);
    table.number("whole_bpc", "mean bpc of all", |one| cells::bpc(one.bpc[0]));
    table.number("picked_bpc", "of the picks", |one| cells::bpc(one.bpc[1]));
    table.number("error_bpc", "error", |one| error(one.bpc));
    table.number("left_out_error_bpc", "if left out", |one| {
        bpc_in(agreement?.left_out.as_ref()?, one).map(error)
    });
    table.number("whole_rank", "rank on all", |one| one.rank[0]);
    table.number("picked_rank", "on the picks", |one| one.rank[1]);
    table.number("whole_weighted_bpc", "weighted, all", |one| weighted(one, 0));
    table.number("picked_weighted_bpc", "weighted, picks", |one| weighted(one, 1));
    let table = table.finish().with_title("How well the picked files predict the whole set");
    match agreement {
        Some(agreement) => table.with_notes(agreement.in_words()),
        None => table.with_notes(["This needs a group of three different files or more."]),
    }
}

/// `errors` gives the chosen file's error from one of the group's averages, and a random file's.
fn tally(average: &str, all: &[Prediction], errors: fn(&Prediction) -> [f64; 2]) -> String {
    let mean =
        |side: usize| all.iter().map(|one| errors(one)[side]).sum::<f64>() / all.len() as f64;
    format!(
        "On the group's {average} bpc, the chosen file does better than a random one in {} of {} \
         cases. Its mean error is {:.3} bpc, against {:.3}.",
        all.iter().map(errors).filter(|[chosen, random]| chosen < random).count(),
        all.len(),
        mean(0),
        mean(1),
    )
}

/// Every file of the group, with the ranked ones first and in order.
fn outcomes<'a>(group: &'a Group) -> impl Iterator<Item = (&'a FileInfo, Result<f64, Unranked>)> {
    let left_out = group.left_out.iter().map(|(file, why)| (*file, Err(*why)));
    group.files.iter().map(|file| (file.file, file.deviation)).chain(left_out)
}

fn deviation(value: f64) -> Cell {
    Cell::decimal(value, 5)
}

fn explain(why: Unranked) -> &'static str {
    match why {
        Unranked::Empty => "left out as empty",
        Unranked::Duplicate => "left out as a duplicate",
        Unranked::NotMeasured => "left out because a codec is not ok on it",
        Unranked::TooFewFiles => "unranked because the group has fewer than three files",
        Unranked::FixesTheLine => "unranked because the line must pass through it",
        Unranked::FitNotPositive => "unranked because a fitted size is at or below zero",
    }
}
