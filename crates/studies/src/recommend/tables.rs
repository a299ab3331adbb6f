//! What `ltcb recommend` shows.

use ltcb_report::{Cell, Note, Table};
use ltcb_results::Direction;

use super::deploy::Deployment;
use crate::recommend::needs::{Figures, Limit, Needs};
use crate::recommend::{Extent, Recommendation};
use crate::tables::{Columns, cells, counted, three_digits};

/// A first round that was the only one has many more.
const MAX_ROWS: usize = 10;

/// The codecs within the limits, the best first. If there is none, the nearest, with no rank.
/// `paths` are the user's, quoted for a shell.
pub fn for_scripts(found: &Recommendation, paths: &str) -> Table {
    let mut ranked = with_ranks(found);
    ranked.retain(|(rank, _)| rank.is_some() || !found.meets_needs());
    let mut table = Columns::of(&ranked);
    table.number("rank", "rank", |(rank, _)| *rank);
    table.text("codec", "codec", |(_, one)| &one.codec);
    table.number("ratio", "ratio", |(_, one)| cells::ratio(one.ratio));
    table.both_ways("mb_per_second", |(_, one), way| cells::figure(one.speeds[way as usize] / 1e6));
    table.text("command", "command", |(_, one)| commands(&one.codec, paths));
    table.finish()
}

/// The answer and the caveats, which a table for scripts has no place for.
pub fn in_words(found: &Recommendation) -> Vec<String> {
    let answer = found.ranked.first().map(|pick| answer(&found.needs, pick));
    answer.into_iter().chain(caveats(found)).collect()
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
            table.note(Note::command(format!("Command: {}", commands(&pick.codec, paths))));
        }
        table = table.with_notes(deployment.least_versions());
    }
    table.with_notes(caveats(found))
}

fn commands(spec: &str, paths: &str) -> String {
    let deployment = Deployment::of(spec);
    let setup = deployment.setup(&shlex::split(paths).unwrap_or_default());
    setup.map(|setup| setup + " && ").unwrap_or_default() + &deployment.command()
}

fn answer(needs: &Needs, pick: &Figures) -> String {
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

fn with_ranks(found: &Recommendation) -> Vec<(Option<u64>, &Figures)> {
    let all = (1..).zip(&found.ranked).take(MAX_ROWS);
    all.map(|(rank, figures)| (found.needs.are_met_by(figures).then_some(rank), figures)).collect()
}

fn finalists(found: &Recommendation) -> Table {
    let (needs, ranked) = (&found.needs, with_ranks(found));
    let mut table = Columns::of(&ranked);
    table.number("rank", "rank", |(rank, _)| *rank);
    table.text("codec", "codec", |(rank, one)| {
        cells::bold_if(*rank == Some(1), Cell::text(&one.codec))
    });
    table.number("ratio", "ratio", |(_, one)| cells::ratio(one.ratio));
    for way in Direction::BOTH {
        table.number(&way.to_string(), &format!("{way} MB/s"), |(_, one)| {
            let (speed, uncertainty) =
                (one.speeds[way as usize] / 1e6, one.uncertainties[way as usize]);
            let uncertainty = uncertainty.map_or("(one pass)".into(), cells::plus_or_minus);
            Cell::shown(speed, format!("{} {uncertainty}", three_digits(speed)))
        });
    }
    table.number("memory", "MiB", |(_, one)| one.memory_bytes.map(cells::mebibytes));
    if needs.link_bits_per_second.is_some() {
        table.number("transfer", "time for 1 GB", |(_, one)| cells::seconds(1e9 * needs.cost(one)));
    }
    if ranked.iter().any(|(rank, _)| rank.is_none()) {
        table.text("misses", "misses", |(_, one)| misses(needs, one));
    }
    table.finish()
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

/// What the figures are of, and what makes them less sure.
fn caveats(found: &Recommendation) -> Vec<String> {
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
