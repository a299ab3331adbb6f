//! The sentences that end a run: the smallest, the fastest, and the frontier between.

use ltcb_analysis::{Speed, Summary, Totals};
use ltcb_report::plot::frontier;
use ltcb_results::{Direction, Results};

use crate::tables::summary::{may_be_as_fast, megabytes};
use crate::tables::{cells, labels};

/// A codec that is ok on every file.
struct Entry<'a> {
    name: String,
    totals: &'a Totals,
    /// The one that ranks it on this corpus.
    bpc: f64,
}

/// `codecs` are the summaries of one corpus. Empty if there are not two to compare.
pub fn in_words(results: &Results, codecs: &[Summary]) -> Vec<String> {
    let first = &codecs[0];
    let (name, by_mean) = (
        labels::shown_labels(&results.codecs),
        first.files > 1 && labels::is_by_mean(&first.corpus),
    );
    let entries = Vec::from_iter(codecs.iter().filter_map(|summary| {
        let totals = summary.totals.as_ref()?;
        let bpc = if by_mean { totals.mean_bpc } else { totals.weighted_bpc };
        Some(Entry { name: name(&summary.codec), totals, bpc })
    }));
    let sentences = [smallest(&entries), fastest(&entries), between(&entries)];
    let sentences = Vec::from_iter(sentences.into_iter().flatten().filter(|_| entries.len() > 1));
    match labels::block_size(results, &first.corpus).filter(|_| !sentences.is_empty()) {
        Some(size) => vec![format!("At {size}. {}", sentences.join(" "))],
        None => sentences,
    }
}

fn smallest(entries: &[Entry]) -> Option<String> {
    let best = entries.iter().min_by(|a, b| a.bpc.total_cmp(&b.bpc))?;
    let in_bytes = entries.iter().min_by_key(|entry| entry.totals.compressed_bytes)?;
    let tied = entries.iter().filter(|entry| entry.bpc == best.bpc);
    let (names, ratio) =
        (listed(tied.map(|entry| &*entry.name), "and"), cells::ratio(in_bytes.totals.ratio()));
    Some(match in_bytes.totals.compressed_bytes < best.totals.compressed_bytes {
        true => format!(
            "Smallest: {names} by mean bpc, and {} by ratio ({}).",
            in_bytes.name,
            ratio.label()
        ),
        false => format!("Smallest: {names} (ratio {}).", ratio.label()),
    })
}

/// Those with a speed, the fastest first.
fn by_speed<'a>(entries: &'a [Entry], way: Direction) -> Vec<(&'a Entry<'a>, Speed)> {
    let mut timed =
        Vec::from_iter(entries.iter().filter_map(|one| Some((one, one.totals.speed(way)?))));
    timed.sort_by(|a, b| b.1.bytes_per_second.total_cmp(&a.1.bytes_per_second));
    timed
}

fn fastest(entries: &[Entry]) -> Option<String> {
    let one_way = |way| {
        let timed = by_speed(entries, way);
        let (_, best) = *timed.first()?;
        let level = timed.iter().filter(|(_, speed)| may_be_as_fast(*speed, best));
        let about = if best.doubt.is_some() { "about " } else { "" };
        Some((
            listed(level.map(|(entry, _)| &*entry.name), "or"),
            format!("{about}{} MB/s", megabytes(best).label()),
        ))
    };
    let [(first, compress), (second, decompress)] =
        [one_way(Direction::Compress)?, one_way(Direction::Decompress)?];
    let second = if second == first { String::new() } else { format!("{second} ") };
    Some(format!(
        "Fastest: {first} to compress ({compress}) and {second}to decompress ({decompress})."
    ))
}

/// The codecs that no other beats in both size and speed, without the two at the ends.
fn between(entries: &[Entry]) -> Option<String> {
    let one_way = |way| {
        let timed = by_speed(entries, way);
        let mut best = frontier(&Vec::from_iter(
            timed.iter().map(|(one, speed)| (speed.bytes_per_second, one.bpc)),
        ));
        best.sort_unstable();
        let inner = best.get(1..best.len().checked_sub(1)?).filter(|inner| !inner.is_empty())?;
        Some(Vec::from_iter(inner.iter().map(|at| &*timed[*at].0.name)).join(", "))
    };
    let lists = match Direction::BOTH.map(one_way) {
        [None, None] => return None,
        [Some(first), Some(second)] if first == second => first,
        lists => {
            let named = lists.into_iter().zip(Direction::BOTH);
            Vec::from_iter(named.filter_map(|(list, way)| Some(format!("{} to {way}", list?))))
                .join("; ")
        }
    };
    Some(format!("On the frontier between, fastest first: {lists}."))
}

/// `a, b and c`.
fn listed<'a>(names: impl Iterator<Item = &'a str>, conjunction: &str) -> String {
    match &Vec::from_iter(names)[..] {
        [others @ .., last] if !others.is_empty() => {
            format!("{} {conjunction} {last}", others.join(", "))
        }
        names => names.concat(),
    }
}
