//! The paper's Table 4, every file's rank, the picks, and how well they predict the rest.

use std::collections::HashMap;

use ltcb_analysis::ranking::{CodecRank, Ranking};
use ltcb_report::{Cell, Format, Note, Table};
use ltcb_results::{FileInfo, median};

use super::group::{Group, Unranked};
use super::picks::Picks;
use super::prediction::{Average, Prediction};
use crate::names::{distinct, grouped};
use crate::tables::cells::bpc;
use crate::tables::{Columns, counted, is_for_scripts, percent};

/// Makes one of the tables of `docs/represent.md`.
pub type TableKind = fn(&Picks) -> Table;

/// What `--table` calls each.
pub const TABLES: &[(&str, TableKind)] = &[
    ("groups", |picks| picks.groups_table(&picks.all_groups())),
    ("files", |picks| picks.files_table()),
    ("claim", |picks| picks.claim_table(usize::MAX)),
    ("picks", |picks| picks.picks_table(&picks.all_groups())),
    ("prediction", |picks| picks.prediction_table()),
];

/// Unless a table is asked for, people see this many groups, and this many tests of the claim.
const MAX_GROUPS: usize = 12;
const MAX_PREDICTIONS: usize = 12;
/// A note names the groups that it is about, unless there are more than this.
const MAX_NAMED_GROUPS: usize = 3;

impl Picks<'_> {
    fn all_groups(&self) -> Vec<&Group<'_>> {
        self.groups.iter().collect()
    }

    /// All of them, or of many the largest that have a typical file.
    fn main_groups(&self) -> Vec<&Group<'_>> {
        let mut groups = self.all_groups();
        if groups.len() > MAX_GROUPS {
            groups.retain(|group| group.best().is_some());
            groups.sort_by_key(|group| std::cmp::Reverse(group.files.len()));
            groups.truncate(MAX_GROUPS);
        }
        groups
    }

    /// Says so if `shown` are not all the groups.
    fn note_on_others(&self, shown: &[&Group], table: &str) -> Option<Note> {
        let note = format!(
            "Of {} groups, the {} largest with a typical file are shown.",
            self.groups.len(),
            shown.len()
        );
        let advice = format!("--table {table} shows all.");
        (shown.len() < self.groups.len()).then(|| Note::new(note).with_advice(advice))
    }

    /// The table of this `kind`, or else the usual ones for `format`.
    pub fn tables(&self, kind: Option<TableKind>, format: Format) -> Vec<Table> {
        match kind {
            Some(table) => vec![table(self)],
            None if is_for_scripts(format) => vec![self.files_table()],
            None => {
                let groups = self.main_groups();
                let mut tables = vec![self.groups_table(&groups)];
                tables.extend((self.codecs.len() > 1).then(|| self.claim_table(MAX_PREDICTIONS)));
                tables.extend([self.picks_table(&groups), self.prediction_table()]);
                tables
            }
        }
    }

    fn groups_table(&self, shown: &[&Group]) -> Table {
        let mut table = Columns::of(shown.iter().copied());
        table.text("group", "group", |group| &group.name);
        table.number("files", "N", |group| group.files.len());
        table.number("average_correlation", "average correlation", |group| {
            group.average_correlation().map_or(Cell::missing("n/a"), |r| Cell::decimal(r, 3))
        });
        table.text("file", "best file", |group| Some(self.name(group.best()?.file)));
        table.number("deviation", "deviation", |group| group.best()?.deviation.ok().map(deviation));
        let table =
            table.finish().with_title(format!("Typical files, by {}", self.codecs.join(", ")));
        let mut table = table
            .dropping(&["average_correlation"])
            .with_notes(self.note_on_others(shown, "groups"));
        let reasons = self.groups.iter().flat_map(|group| {
            outcomes(group).filter_map(move |(_, found)| Some((found.err()?, &*group.name)))
        });
        let mut reasons = Vec::from_iter(reasons);
        reasons.sort();
        for same in reasons.chunk_by(|a, b| a.0 == b.0) {
            let groups = in_groups(same.iter().map(|(_, group)| *group));
            let advice = match same[0].0 {
                Unranked::TooFewFiles if self.groups.len() > 1 => {
                    "--group-by none makes all files one group."
                }
                _ => "",
            };
            table.note(
                Note::new(format!("{groups}: {} {}.", same.len(), explain(same[0].0)))
                    .with_advice(advice),
            );
        }
        let pulled =
            shown.iter().filter(|group| group.best().is_some_and(|best| best.pulls_the_line));
        if pulled.clone().next().is_some() {
            let groups = Vec::from_iter(pulled.map(|group| &*group.name)).join(", ");
            table.note(format!(
                "{groups}: the best file is so far from the others in size that it pulls the line to \
                 itself. It is not picked."
            ));
        }
        table
    }

    fn files_table(&self) -> Table {
        let (mut lines, mut picks) = (Vec::new(), HashMap::new());
        for group in &self.groups {
            picks.extend(
                group.picks(self.count, None).iter().map(|pick| pick.file.key()).zip(1_usize..),
            );
            let files = outcomes(group).enumerate();
            lines.extend(files.map(|(at, (file, found))| (group, at, file, found)));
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

    /// With more than `max_rows`, only what they come to is shown.
    fn claim_table(&self, max_rows: usize) -> Table {
        let codecs = || 0..self.codecs.len();
        let all =
            self.groups.iter().flat_map(|group| codecs().filter_map(|codec| group.predict(codec)));
        let all = Vec::from_iter(all);
        let is_listed = all.len() <= max_rows;
        let mut table = Columns::of(all.iter().filter(|_| is_listed));
        table.text("group", "group", |one| one.group);
        table.text("codec", "left out", |one| self.codecs[one.codec]);
        table.text("file", "file chosen without it", |one| self.name(one.file));
        table.number("file_bpc", "its bpc", |one| bpc(one.file_bpc));
        table.number("group_bpc", "group's weighted bpc", |one| bpc(one.weighted.bpc));
        table.number("error_bpc", "error", |one| bpc(one.weighted.error));
        table.number("random_error_bpc", "random file's error", |one| {
            bpc(one.weighted.random_error)
        });
        table.number("files_beaten", "files beaten", |one| percent(one.files_beaten));
        table.number("mean_bpc", "group's mean bpc", |one| bpc(one.mean.bpc));
        table.number("error_from_mean_bpc", "error from it", |one| bpc(one.mean.error));
        table.number("random_error_from_mean_bpc", "random file's", |one| {
            bpc(one.mean.random_error)
        });
        let title = "Does a typical file predict a codec that had no part in choosing it?";
        let least_useful = [
            "mean_bpc error_from_mean_bpc random_error_from_mean_bpc",
            "files_beaten",
            "file_bpc group_bpc",
        ];
        let table = table.finish().with_title(title).dropping(&least_useful).with_notes(match all
            .is_empty()
        {
            true => vec!["This test needs two codecs, and a group with a typical file.".into()],
            false => vec![
                tally("mean", &all, |one| one.mean),
                tally("weighted", &all, |one| one.weighted),
            ],
        });
        table.with_notes((!is_listed).then(|| Note::advice("--table claim shows each case.")))
    }

    fn picks_table(&self, shown: &[&Group]) -> Table {
        let counts =
            self.groups.iter().map(|group| (group.picks(self.count, None).len(), &*group.name));
        let short = grouped(counts.filter(|(count, _)| *count < self.count), |(count, _)| *count);
        let mut notes = Vec::from_iter(self.note_on_others(shown, "picks"));
        notes.extend(short.iter().map(|same| {
            let groups = in_groups(same.iter().map(|(_, group)| *group));
            format!("{groups}: {} can be picked.", counted(same[0].0, "file")).into()
        }));
        let (mut lines, mut has_replacement) = (Vec::new(), false);
        for group in shown {
            let middle =
                median(&Vec::from_iter(group.files.iter().map(|one| one.file.bytes as f64)));
            let picks = group.picks(self.count, None);
            lines.extend(picks.iter().map(|pick| (group, *pick, middle.round() as u64)));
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
        let replaced = "Where a file pulls the line to itself, the paper's rank says little, so the \
                        pick may be the file nearest to the group's mean bpc instead.";
        let further =
            "Each pick after the first brings the picks' mean bpc nearest to the group's.";
        notes.extend(has_replacement.then(|| replaced.into()));
        notes.extend((self.count > 1).then(|| further.into()));
        table.finish().with_title("Picked files").dropping(&["median_bytes"]).with_notes(notes)
    }

    /// Each codec on the whole set and on the picked files, with how well they agree in its notes.
    pub fn prediction_table(&self) -> Table {
        let agreement = self.agreement();
        let bpc_in = |ranking: &Ranking, one: &CodecRank| {
            Some(ranking.standings.iter().find(|other| other.codec == one.codec)?.bpc)
        };
        let error = |[whole, picked]: [f64; 2]| bpc(picked - whole);
        let weighted = |one, side: usize| Some(bpc(bpc_in(&agreement?.weighted, one)?[side]));
        let mut table = Columns::of(agreement.iter().flat_map(|found| &found.mean.standings));
        table.text("codec", "codec", |one| &one.codec);
        table.number("whole_bpc", "mean bpc of all", |one| bpc(one.bpc[0]));
        table.number("picked_bpc", "of the picks", |one| bpc(one.bpc[1]));
        table.number("error_bpc", "error", |one| error(one.bpc));
        table.number("left_out_error_bpc", "if left out", |one| {
            bpc_in(agreement?.left_out.as_ref()?, one).map(error)
        });
        table.number("whole_rank", "rank on all", |one| one.rank[0]);
        table.number("picked_rank", "on the picks", |one| one.rank[1]);
        table.number("whole_weighted_bpc", "weighted, all", |one| weighted(one, 0));
        table.number("picked_weighted_bpc", "weighted, picks", |one| weighted(one, 1));
        let table = table.finish().with_title("How well the picked files predict the whole set");
        let table = table.dropping(&["whole_weighted_bpc picked_weighted_bpc"]);
        let too_few =
            agreement.is_none().then_some("This needs a group of three different files or more.");
        table.with_notes(self.agreement_in_words()).with_notes(too_few)
    }
}

/// The groups by name, or else their number.
fn in_groups<'a>(names: impl Iterator<Item = &'a str>) -> String {
    match distinct(names) {
        names if names.len() <= MAX_NAMED_GROUPS => names.join(", "),
        names => format!("In {} groups", names.len()),
    }
}

fn tally(name: &str, all: &[Prediction], average: fn(&Prediction) -> Average) -> String {
    let (cases, averages) = (all.len(), all.iter().map(average));
    let wins = averages.clone().filter(|one| one.error < one.random_error).count();
    let error = averages.clone().map(|one| one.error).sum::<f64>() / cases as f64;
    let random_error = averages.map(|one| one.random_error).sum::<f64>() / cases as f64;
    format!(
        "On the group's {name} bpc, the chosen file does better than a random one in {wins} of \
         {cases} cases. Its mean error is {error:.3} bpc, against {random_error:.3}."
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
