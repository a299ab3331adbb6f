//! "Which one should I use?": the time to compress, send and decompress.

use ltcb_analysis::Summary;
use ltcb_report::{Cell, LinkChoice, Table};
use ltcb_results::Results;

use crate::tables::doubts::{self, Doubts};
use crate::tables::{Columns, cells, labels};

const PREFIXES: [(&str, f64); 5] = [("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3), ("", 1.0)];

fn format_speed(speed: f64) -> String {
    let (prefix, scale) =
        PREFIXES.into_iter().find(|(_, scale)| speed >= *scale).unwrap_or(("", 1.0));
    let digits = cells::three_digits(speed / scale);
    // Parsing drops the zeros at the end.
    let digits = digits.parse().unwrap_or(speed / scale);
    format!("{digits} {prefix}bit/s")
}

/// Gives the name to show for a codec's label.
pub type Namer<'a> = &'a dyn Fn(&str) -> String;

type Choice = (LinkChoice, Doubts);

/// The codecs with times for a whole corpus, then sending it as it is. None if no codec has.
pub fn choices(codecs: &[Summary], name: Namer) -> Option<Vec<Choice>> {
    let mut original = None;
    let mut choices = Vec::from_iter(codecs.iter().filter_map(|summary| {
        let totals = summary.totals.as_ref()?;
        let speeds = [totals.figures[0].time?, totals.figures[1].time?];
        let seconds = speeds.iter().map(|speed| speed.seconds).sum();
        let uncertainty = speeds.iter().map(|speed| Some(speed.uncertainty? * speed.seconds)).sum();
        let (name, doubts) = (name(&summary.codec), doubts::of_summary(summary));
        let (bytes, doubt) = (totals.compressed_bytes, doubts::mark(doubts));
        original = Some(totals.original_bytes);
        Some((LinkChoice { name, seconds, uncertainty, bytes, doubt }, doubts))
    }));
    let (name, bytes, doubt) = ("no compression".into(), original?, String::new());
    let plain = LinkChoice { name, seconds: 0.0, uncertainty: Some(0.0), bytes, doubt };
    choices.push((plain, [None; 2]));
    Some(choices)
}

/// With a column of marks last, and the notes that explain them, if any of `lines` is doubtful.
fn with_doubts<T>(mut table: Columns<T>, lines: &[T], doubts: fn(&T) -> Doubts) -> Table {
    doubts::add_column(&mut table, lines, doubts);
    table.finish().with_notes(doubts::notes(lines.iter().map(doubts)))
}

pub fn times(results: &Results, codecs: &[Summary], name: Namer, links: &[f64]) -> Option<Table> {
    let choices = choices(codecs, name)?;
    let mut table = Columns::of(&choices);
    table.text("codec", "codec", |(choice, _)| &choice.name);
    for link in links {
        let seconds = |(choice, _): &Choice| choice.seconds + 8.0 * choice.bytes as f64 / link;
        table.number(&format!("seconds_at_{link}"), &format_speed(*link), |choice| {
            let is_best = choices.iter().all(|other| seconds(choice) <= seconds(other));
            cells::bold_if(is_best, cells::seconds(seconds(choice)))
        });
    }
    table.number("uncertainty_seconds", "each ±", |(choice, _)| {
        choice.uncertainty.filter(|seconds| *seconds > 0.0).map(cells::seconds)
    });
    let data = labels::data_name(results, &codecs[0].corpus);
    let note =
        "The three steps come one after another, with both ends as fast as the machine measured.";
    let table = with_doubts(table, &choices, |choice| choice.1).with_notes([note]);
    Some(
        table
            .with_title(format!("Time to compress, send and decompress {data}"))
            .of_corpus(&codecs[0].corpus),
    )
}

pub fn winners(results: &Results, codecs: &[Summary], name: Namer) -> Option<Table> {
    let choices = choices(codecs, name)?;
    let winners = quickest(&Vec::from_iter(choices.iter().map(|(c, _)| (c.seconds, c.bytes))));
    let winner = |place: usize| winners.get(place).map(|(index, from)| (&choices[*index], *from));
    let lines = Vec::from_iter((0..).map_while(|place| Some((winner(place)?, winner(place + 1)))));
    let cell = |speed: f64| Cell::shown(speed, format_speed(speed));
    let mut table = Columns::of(&lines);
    table.text("winner", "quickest", |((winner, _), _)| &winner.0.name);
    table.number("from_bits_per_second", "from", |((_, from), _)| cell(*from));
    table.number("to_bits_per_second", "to", |(_, next)| {
        next.map_or(Cell::missing("any"), |(_, from)| cell(from))
    });
    // The speed at which the next takes over is inverse to the difference of their times.
    table.number("to_uncertainty", "±", |(((slower, _), _), next)| {
        let (quicker, _) = next.as_ref()?.0;
        let seconds = slower.uncertainty? + quicker.uncertainty?;
        Some(cells::uncertainty(seconds / (slower.seconds - quicker.seconds)))
    });
    let title =
        format!("The quickest on {}, by link speed", labels::data_name(results, &codecs[0].corpus));
    Some(
        with_doubts(table, &lines, |((winner, _), _)| winner.1)
            .with_title(title)
            .of_corpus(&codecs[0].corpus),
    )
}

/// Of transfers that take these seconds at the two ends and send these bytes, the index of each that
/// is ever the quickest, with the link speed in bits per second from which it is. The first is from
/// 0, and each holds until the next.
fn quickest(transfers: &[(f64, u64)]) -> Vec<(usize, f64)> {
    let all = || transfers.iter().copied().enumerate();
    let smallest = all().min_by(|(_, a), (_, b)| a.1.cmp(&b.1).then(a.0.total_cmp(&b.0)));
    let next = |&(current, _): &(usize, f64)| {
        let (seconds, bytes) = transfers[current];
        let crossings = all().filter(|(_, rival)| rival.0 < seconds).map(|(index, rival)| {
            (index, 8.0 * rival.1.saturating_sub(bytes) as f64 / (seconds - rival.0), rival.0)
        });
        let first = crossings.min_by(|a, b| a.1.total_cmp(&b.1).then(a.2.total_cmp(&b.2)));
        first.map(|(index, from, _)| (index, from))
    };
    std::iter::successors(smallest.map(|(index, _)| (index, 0.0)), next).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_speed_is_shown_in_bits() {
        assert_eq!([0.0, 1e8, 2.5e9].map(format_speed), ["0 bit/s", "100 Mbit/s", "2.5 Gbit/s"]);
    }

    #[test]
    fn each_winner_is_the_quickest_throughout_its_range() {
        let mut random = fastrand::Rng::with_seed(8);
        for _ in 0..300 {
            let transfers = [(); 9].map(|()| (f64::from(random.u8(..12)), random.u64(1..12)));
            let winners = quickest(&transfers);
            for speed in (-30..30).map(|power| 1.3_f64.powi(power)) {
                let (named, _) = winners.iter().rfind(|(_, from)| *from <= speed).unwrap();
                let times = transfers.map(|(seconds, bytes)| seconds + 8.0 * bytes as f64 / speed);
                assert!(times.iter().all(|time| times[*named] - time < 1e-9), "{transfers:?}");
            }
        }
    }
}
