//! What `ltcb recommend` shows.

use ltcb_report::{Cell, Note, Table};
use ltcb_results::Direction;

use super::Recommendation;
use super::confirm::{MAX_RATIO_UNCERTAINTY, Unconfirmed};
use super::deploy::Deployment;
use super::needs::{Figures, Limit, Needs, STORE};
use crate::tables::cells::{self, amount, plus_or_minus};
use crate::tables::{Columns, counted, three_digits};

const MAX_ROWS: usize = 6;
/// A finalist's cost is at most this many times the pick's.
const MAX_COST_SHOWN: f64 = 1.5;

/// The codecs within the limits, the best first. If there is none, the nearest, with no rank.
/// `data` are the user's arguments that name the data and cut it.
pub fn for_scripts(found: &Recommendation, data: &[String]) -> Table {
    let (mut ranked, extent) = (with_ranks(found), found.confirmed.extent);
    ranked.retain(|(rank, _)| rank.is_some() || !found.meets_needs());
    let mut table = Columns::of(&ranked);
    table.number("rank", "rank", |(rank, _)| *rank);
    table.text("codec", "codec", |(_, one)| &one.codec);
    table.number("ratio", "ratio", |(_, one)| cells::ratio(one.ratio));
    table.both_ways("mb_per_second", |(_, one), way| cells::figure(one.speeds[way] / 1e6));
    table.text("command", "command", |(_, one)| Deployment::of(&one.codec).command());
    table.text("setup", "", |(_, one)| Deployment::of(&one.codec).setup(data));
    table.number("ratio_uncertainty", "", |(_, one)| cells::uncertainty(one.ratio_uncertainty));
    table.number("sampled_bytes", "", |_| extent.bytes);
    table.number("sampled_messages", "", |_| extent.messages);
    table.finish()
}

/// The answer and the caveats, which a table for scripts has no place for.
pub fn in_words(found: &Recommendation) -> Vec<String> {
    [answer(found)].into_iter().chain(caveats(found).iter().map(Note::in_full)).collect()
}

/// The answer as a title, the finalists, and under them the steps and the caveats.
pub fn for_people(found: &Recommendation) -> Table {
    let steps: [(&str, Step); 2] =
        [("A step up", Needs::step_up), ("A step down", Needs::step_down)];
    let steps = steps.into_iter().filter(|_| deployment(found).is_some());
    let steps = steps.filter_map(|(name, find)| Some(format!("{name}: {}", step(found, find)?)));
    finalists(found).with_title(answer(found)).with_notes(steps).with_notes(caveats(found))
}

/// How to deploy the pick: headings, each with text to paste as it is.
pub fn instructions(found: &Recommendation, data: &[String]) -> Vec<(String, String)> {
    let Some(deployment) = deployment(found) else { return Vec::new() };
    let code =
        deployment.code().into_iter().map(|(language, code)| (format!("In {language}:"), code));
    let setup =
        "Train the dictionary once, and keep it: no other can decode what it has compressed.";
    let setup = deployment.setup(data).map(|command| (setup.to_owned(), command));
    let file = if found.is_cut { "one message, saved as FILE," } else { "FILE" };
    // The commands come last, so that they stay on the screen.
    code.chain(setup)
        .chain([(format!("To compress {file} with {}:", found.pick.codec), deployment.command())])
        .collect()
}

fn deployment(found: &Recommendation) -> Option<Deployment> {
    (found.meets_needs() && found.pick.codec != STORE).then(|| Deployment::of(&found.pick.codec))
}

fn answer(found: &Recommendation) -> String {
    let Figures { codec, ratio, ratio_uncertainty, speeds, .. } = &found.pick;
    let [compress, decompress] = speeds.map(|speed| three_digits(speed / 1e6));
    let uncertainty = Some(*ratio_uncertainty).filter(|fraction| *fraction > 0.0);
    let uncertainty =
        uncertainty.map_or(String::new(), |fraction| format!(" {}", plus_or_minus(fraction)));
    let figures = format!(
        "ratio {}{uncertainty}, compressing at {compress} MB/s and decompressing at {decompress} MB/s",
        three_digits(*ratio)
    );
    match (found.meets_needs(), codec == STORE) {
        (false, _) => format!("Nothing meets the limits. The nearest is {codec}: {figures}."),
        (true, false) => format!("Use {codec}: {figures}."),
        _ if found.needs == Needs::default() => "Do not compress: nothing gains 2%.".into(),
        _ if found.needs.link_bits_per_second.is_some() => {
            "Do not compress: a plain copy arrives first.".into()
        }
        _ => "Do not compress: nothing within the limits gains 2%.".into(),
    }
}

/// The best, and the nearest miss that would have been better.
fn with_ranks(found: &Recommendation) -> Vec<(Option<u64>, &Figures)> {
    let Recommendation { needs, pick, confirmed, .. } = found;
    let (mut within, outside): (Vec<_>, Vec<_>) =
        confirmed.ranked.iter().partition(|one| needs.are_met_by(one));
    within.retain(|one| needs.cost(one) <= MAX_COST_SHOWN * needs.cost(pick));
    let misses =
        outside.into_iter().filter(|one| within.is_empty() || needs.cost(one) < needs.cost(pick));
    let misses = Vec::from_iter(
        misses.take(if within.is_empty() { MAX_ROWS } else { 1 }).map(|one| (None, one)),
    );
    (1..).map(Some).zip(within).take(MAX_ROWS - misses.len()).chain(misses).collect()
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
        table.one_way(way, "mb_per_second", "MB/s", |(_, one)| {
            let (speed, uncertainty) = (one.speeds[way] / 1e6, one.uncertainties[way]);
            let uncertainty = uncertainty.map_or("(one pass)".into(), plus_or_minus);
            Cell::shown(speed, format!("{} {uncertainty}", three_digits(speed)))
        });
    }
    if needs.max_latency_seconds.is_some() || found.confirmed.extent.messages >= 100 {
        table.number("latency", "p99", |(_, one)| one.latency_seconds.map(cells::seconds));
    }
    table.number("memory", "MiB", |(_, one)| one.memory_bytes.map(cells::mebibytes));
    if needs.link_bits_per_second.is_some() {
        table.number("transfer", "time for 1 GB", |(_, one)| cells::seconds(1e9 * needs.cost(one)));
    }
    if ranked.iter().any(|(rank, _)| rank.is_none()) {
        table.text("misses", "may miss", |(_, one)| misses(needs, one));
    }
    let memory = needs.max_memory_bytes.is_none().then_some("memory");
    let latency = needs.max_latency_seconds.is_none().then_some("latency");
    table.finish().dropping(&Vec::from_iter(["rank"].into_iter().chain(memory).chain(latency)))
}

fn misses(needs: &Needs, figures: &Figures) -> String {
    let missed = needs.shortfalls(figures).into_iter().filter(|(_, times)| *times > 1.0);
    let names = missed.map(|(limit, _)| match limit {
        Limit::Speed(direction) => format!("{direction} speed"),
        Limit::Latency => "latency".into(),
        Limit::Memory => "memory".into(),
    });
    Vec::from_iter(names).join(", ")
}

type Step = for<'a> fn(&Needs, &Figures, &'a [Figures]) -> Option<&'a Figures>;

/// What a step costs.
fn step(found: &Recommendation, find: Step) -> Option<String> {
    let (pick, other) = (&found.pick, find(&found.needs, &found.pick, &found.known.ranked)?);
    let growth = 100.0 * (pick.ratio / other.ratio - 1.0);
    let size = format!("{:.1}% {}", growth.abs(), if growth < 0.0 { "smaller" } else { "larger" });
    let [compress, decompress] = other.speeds.map(|speed| three_digits(speed / 1e6));
    let is_confirmed = found.confirmed.figures(&other.codec).is_some();
    let when = if is_confirmed { "" } else { " That is an estimate from the search." };
    Some(format!("{} is {size}, at {compress} and {decompress} MB/s.{when}", other.codec))
}

/// What the figures are of, and what makes them less sure.
fn caveats(found: &Recommendation) -> Vec<Note> {
    let Recommendation { pick, confirmed, .. } = found;
    let (extent, files) = (confirmed.extent, counted(found.files, "file"));
    let sample =
        format!("{} in {}", amount(extent.bytes), counted(extent.messages as usize, "message"));
    let measured_on = match extent.bytes == found.bytes {
        true => format!("all {sample}"),
        false => format!("a fresh sample of {sample}, out of {} in {files}", amount(found.bytes)),
    };
    let tried = counted(found.settings_tried, "setting");
    let mut caveats = vec![Note::new(format!(
        "Tried {tried}. These figures are for one thread of this machine, in memory, on {measured_on}."
    ))];
    let mut add = |fact: String, advice: &str| {
        let note = Note::new(fact);
        caveats.push(if advice.is_empty() { note } else { note.with_advice(advice) });
    };
    let budget = |seconds: f64| format!("--budget {}", (seconds / 10.0).ceil() * 10.0);
    if !found.has_all_files {
        add(
            format!("There was time or room for only {files}."),
            "A higher --budget may reach more.",
        );
    }
    if let Some(bytes) = pick.dictionary_bytes.map(amount) {
        let fact = "The dictionary was trained on other data than was measured";
        add(format!("{fact}. Both sides need it, and its {bytes} are not in the ratio."), "");
    }
    if let Some(longest) = found.unseen_longest {
        let [longest, measured] = [longest, extent.longest_message].map(amount);
        let fact =
            format!("The longest message has {longest}, and the longest measured had {measured}");
        add(format!("{fact}. The memory is an upper estimate for the longest."), "");
    }
    if pick.ratio_uncertainty > MAX_RATIO_UNCERTAINTY {
        let cure = found.budget_for_all.map_or("`ltcb run`".into(), budget);
        let advice = format!("{cure} would measure it on all the data.");
        add("The ratio is not confirmed to within 3%.".into(), &advice);
    }
    if let Some(Unconfirmed { codec, gain, budget_seconds }) = &found.unconfirmed {
        let fact = format!("{codec} may be {:.0}% better", 100.0 * gain);
        let advice = format!("{} would confirm it.", budget(*budget_seconds));
        add(format!("{fact}, but there was no time to confirm it."), &advice);
    }
    if confirmed.ranked.iter().any(|figures| figures.was_busy) {
        add("The machine was busy, so some speeds are too low.".into(), "Stop the other work.");
    }
    if found.was_cut_short {
        add("The search ran out of time, and left some codecs untried.".into(), "Raise --budget.");
    }
    caveats.extend(deployment(found).and_then(|one| one.least_versions()).map(Note::new));
    caveats
}
