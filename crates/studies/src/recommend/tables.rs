//! What `ltcb recommend` shows.

use ltcb_report::{Cell, Column, Table};
use ltcb_results::Direction;

use super::deploy::Deployment;
use crate::recommend::needs::{Figures, Limit, Needs};
use crate::recommend::{Extent, Recommendation};
use crate::tables::cells::{self, counted, three_digits};

/// A first round that was the only one has many more.
const MOST_ROWS: usize = 10;

/// The codecs within the limits, the best first. If there is none, the nearest, with no rank.
/// `paths` are the user's, quoted for a shell.
pub fn for_scripts(found: &Recommendation, paths: &str) -> Table {
    let mut table = Table::new(vec![
        Column::number("rank", "rank"),
        Column::text("codec", "codec"),
        Column::number("ratio", "ratio"),
        Column::number("compress_mb_per_second", "compress MB/s"),
        Column::number("decompress_mb_per_second", "decompress MB/s"),
        Column::text("command", "command"),
    ]);
    for (rank, figures) in with_ranks(found) {
        if rank.is_some() || !found.meets_needs() {
            let mut row = vec![rank.map(Cell::integer).into(), Cell::text(&figures.codec)];
            row.push(cells::ratio(figures.ratio));
            row.extend(figures.speeds.map(|speed| cells::figure(speed / 1e6)));
            row.push(Cell::text(Deployment::of(&figures.codec).command(paths)));
            table.push(row);
        }
    }
    table
}

/// The answer as a title, the finalists, and under them the steps, the command and the caveats.
pub fn for_people(found: &Recommendation, paths: &str) -> Table {
    let (needs, Some(pick)) = (&found.needs, found.ranked.first()) else {
        return Table::new(Vec::new());
    };
    let mut table = finalists(found).with_title(answer(needs, pick));
    if found.meets_needs() {
        let steps: [(&str, Step, &str); 2] = [
            ("A step up", Needs::step_up, "nothing that was tried beside it is 1% smaller."),
            ("A step down", Needs::step_down, "nothing that was tried beside it is much faster."),
        ];
        for (name, find, otherwise) in steps {
            table.note(format!(
                "{name}: {}",
                step(found, pick, find).as_deref().unwrap_or(otherwise)
            ));
        }
        let deployment = Deployment::of(&pick.codec);
        if pick.codec != "store" {
            table.note(format!("Command: {}", deployment.command(paths)));
        }
        deployment
            .call()
            .into_iter()
            .for_each(|call| table.note(format!("In a program, with {call}")));
    }
    caveats(found).into_iter().for_each(|caveat| table.note(caveat));
    table
}

/// One sentence.
pub fn answer(needs: &Needs, pick: &Figures) -> String {
    let [compress, decompress] = pick.speeds.map(|speed| three_digits(speed / 1e6));
    let (codec, ratio) = (&pick.codec, three_digits(pick.ratio));
    let figures = format!(
        "ratio {ratio}, compressing at {compress} MB/s and decompressing at {decompress} MB/s"
    );
    if !needs.are_met_by(pick) {
        format!("Nothing meets the limits. The nearest is {codec}: {figures}.")
    } else if codec == "store" {
        "Do not compress: a plain copy does best.".into()
    } else {
        format!("Use {codec}: {figures}.")
    }
}

fn with_ranks(found: &Recommendation) -> impl Iterator<Item = (Option<u64>, &Figures)> {
    let all = (1..).zip(&found.ranked).take(MOST_ROWS);
    all.map(|(rank, figures)| (found.needs.are_met_by(figures).then_some(rank), figures))
}

fn finalists(found: &Recommendation) -> Table {
    let needs = &found.needs;
    let has_link = needs.link_bits_per_second.is_some();
    let has_misses = with_ranks(found).any(|(rank, _)| rank.is_none());
    let mut columns = vec![
        Column::number("rank", "rank"),
        Column::text("codec", "codec"),
        Column::number("ratio", "ratio"),
    ];
    for direction in Direction::BOTH {
        columns.push(Column::number(direction.to_string(), format!("{direction} MB/s")));
    }
    columns.push(Column::number("memory", "MiB"));
    columns.extend(has_link.then(|| Column::number("transfer", "time for 1 GB")));
    columns.extend(has_misses.then(|| Column::text("misses", "misses")));

    let mut table = Table::new(columns);
    for (rank, figures) in with_ranks(found) {
        let codec = Cell::text(&figures.codec);
        let codec = if rank == Some(1) { codec.bold() } else { codec };
        let mut row = vec![rank.map(Cell::integer).into(), codec, cells::ratio(figures.ratio)];
        for (speed, uncertainty) in figures.speeds.into_iter().zip(figures.uncertainties) {
            let uncertainty = uncertainty.map_or("(one pass)".into(), cells::plus_or_minus);
            row.push(Cell::shown(
                speed / 1e6,
                format!("{} {uncertainty}", three_digits(speed / 1e6)),
            ));
        }
        row.push(figures.memory_bytes.map(cells::mebibytes).into());
        row.extend(has_link.then(|| cells::seconds(1e9 * needs.cost(figures))));
        row.extend(has_misses.then(|| Cell::text(misses(needs, figures))));
        table.push(row);
    }
    table
}

fn misses(needs: &Needs, figures: &Figures) -> String {
    let missed = needs.shortfalls(figures).into_iter().filter(|(_, times)| *times > 1.0);
    let names = missed.map(|(limit, _)| match limit {
        Limit::Speed(direction) => format!("{direction} speed"),
        Limit::Memory => "memory".into(),
    });
    Vec::from_iter(names).join(", ")
}

type Step = for<'a> fn(&Needs, &Figures, &'a [Figures]) -> Option<&'a Figures>;

/// What a step costs, from the last round that measured both it and the pick.
fn step(found: &Recommendation, pick: &Figures, find: Step) -> Option<String> {
    let rounds = [&found.ranked].into_iter().chain(found.earlier_rounds.iter().rev());
    let (age, pick, other) = rounds.enumerate().find_map(|(age, round)| {
        let pick = round.iter().find(|figures| figures.codec == pick.codec)?;
        Some((age, pick, find(&found.needs, pick, round)?))
    })?;
    let growth = 100.0 * (pick.ratio / other.ratio - 1.0);
    let size = format!("{:.1}% {}", growth.abs(), if growth < 0.0 { "smaller" } else { "larger" });
    let [compress, decompress] =
        [0, 1].map(|way| three_digits(other.speeds[way] / pick.speeds[way]));
    let when = if age > 0 { " That is from an earlier, rougher round." } else { "" };
    Some(format!(
        "{} is {size}, and compresses {compress} and decompresses {decompress} times as fast.{when}",
        other.codec
    ))
}

/// What the figures are of, and what makes them less sure. A table for scripts has no place for these.
pub fn caveats(found: &Recommendation) -> Vec<String> {
    let (needs, Some(pick)) = (&found.needs, found.ranked.first()) else { return Vec::new() };
    let mut caveats = Vec::new();
    let least_speeds = [needs.min_compress_speed, needs.min_decompress_speed];
    let is_near_limit = |way: usize| {
        let lowest = pick.speeds[way] / (1.0 + pick.uncertainties[way].unwrap_or(0.0));
        least_speeds[way].is_some_and(|least| lowest < least)
    };
    if found.meets_needs() && (0..2).any(is_near_limit) {
        caveats
            .push(format!("{} meets a limit on speed by less than its uncertainty.", pick.codec));
    }
    if let Some(bytes) = found.ranked.iter().filter_map(|figures| figures.dictionary_bytes).max() {
        caveats.push(format!(
            "The dictionaries were trained on other files than those measured. Both sides need one beforehand, and its size (up to {}) is not in the ratio.",
            amount(bytes)
        ));
    }
    let extent =
        |Extent { files, bytes }| format!("{} in {}", amount(bytes), counted(files, "file"));
    let measured_on = match found.sample == found.data {
        true => format!("all {}", extent(found.data)),
        false => format!("a sample of {}, out of {}", extent(found.sample), extent(found.data)),
    };
    caveats.push(format!(
        "Tried {}. These figures are for one thread of this machine, in memory, on {measured_on}.",
        counted(found.settings_tried, "setting")
    ));
    if let Some(bytes) = found.largest_excerpt_bytes {
        caveats.push(format!(
            "Large files were cut to excerpts of up to {}. Whole, they may compress better, more slowly and in more memory: a higher --budget sees more of them.",
            amount(bytes)
        ));
    }
    if found.ranked.iter().any(|figures| figures.was_busy) {
        caveats.push(
            "The machine was busy, so some speeds are too low and a better codec may have been passed over. Stop the other work."
                .into(),
        );
    }
    if found.was_cut_short {
        caveats.push(
            "A round of the search ran out of time, so the pick is less sure: raise --budget."
                .into(),
        );
    }
    caveats
}

fn amount(bytes: u64) -> String {
    let units = [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")];
    match units.into_iter().find(|(scale, _)| bytes as f64 >= *scale) {
        Some((scale, unit)) => format!("{} {unit}", three_digits(bytes as f64 / scale)),
        None => counted(bytes as usize, "byte"),
    }
}
