//! "Which one should I use?": the time to compress, send and decompress.

use ltcb_analysis::Summary;
use ltcb_analysis::trade_off::{self, Transfer};
use ltcb_report::{Cell, Column, Table};

use crate::cells;

const UNCOMPRESSED: &str = "no compression";
const PREFIXES: [(&str, f64); 5] = [("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3), ("", 1.0)];

/// Reads a speed such as `50Mbit/s`, in bits per second. The unit must be written, since `100M`
/// could be bits or bytes.
pub fn parse_link_speed(text: &str) -> Result<f64, &'static str> {
    let parse = || {
        let amount = text.strip_suffix("/s").or(text.strip_suffix("ps")).unwrap_or(text);
        let units = [("bit", 1.0), ("b", 1.0), ("B", 8.0)];
        let (amount, bits) =
            units.iter().find_map(|(u, bits)| Some((amount.strip_suffix(u)?, bits)))?;
        let amount = amount.to_ascii_uppercase();
        PREFIXES.iter().find_map(|(prefix, scale)| {
            let number: f64 =
                amount.strip_suffix(&prefix.to_ascii_uppercase())?.trim().parse().ok()?;
            Some(number * scale * bits)
        })
    };
    parse().filter(|speed| (1.0..1e18).contains(speed)).ok_or("write it like 50Mbit/s or 2GB/s")
}

fn format_speed(speed: f64) -> String {
    let (prefix, scale) =
        PREFIXES.into_iter().find(|(_, scale)| speed >= *scale).unwrap_or(("", 1.0));
    let digits = cells::three_digits(speed / scale);
    let is_whole = !digits.contains('.');
    let digits =
        if is_whole { &digits } else { digits.trim_end_matches('0').trim_end_matches('.') };
    format!("{digits} {prefix}bit/s")
}

/// The codecs with times for a whole corpus, then sending it as it is. None if no codec has.
fn transfers(codecs: &[Summary]) -> Option<(Vec<&str>, Vec<Transfer>)> {
    let mut original = None;
    let timed = codecs.iter().filter_map(|summary| {
        let totals = summary.totals.as_ref()?;
        let coding_seconds = totals.compress?.seconds + totals.decompress?.seconds;
        original = Some(totals.original_bytes);
        Some((&*summary.codec, Transfer { coding_seconds, bytes: totals.compressed_bytes }))
    });
    let (mut names, mut transfers): (Vec<_>, Vec<_>) = timed.unzip();
    names.push(UNCOMPRESSED);
    transfers.push(Transfer { coding_seconds: 0.0, bytes: original? });
    Some((names, transfers))
}

pub fn times(codecs: &[Summary], links: &[f64]) -> Option<Table> {
    let (names, transfers) = transfers(codecs)?;
    let mut columns = vec![Column::text("codec", "codec")];
    columns.extend(
        links.iter().map(|link| Column::number(format!("seconds_at_{link}"), format_speed(*link))),
    );
    let title = format!("Time to compress, send and decompress {}", codecs[0].corpus);
    let mut table = Table::new(columns).with_title(title);
    for (name, transfer) in names.into_iter().zip(&transfers) {
        let time = |link: &f64| {
            let seconds = transfer.seconds(*link);
            let is_best = transfers.iter().all(|other| seconds <= other.seconds(*link));
            if is_best { cells::seconds(seconds).bold() } else { cells::seconds(seconds) }
        };
        table.push([Cell::text(name)].into_iter().chain(links.iter().map(time)).collect());
    }
    table.note(
        "The three steps come one after another, with both ends as fast as the machine measured.",
    );
    Some(table)
}

pub fn winners(codecs: &[Summary]) -> Option<Table> {
    let (names, transfers) = transfers(codecs)?;
    let mut table = Table::new(vec![
        Column::text("winner", "quickest"),
        Column::number("from_bits_per_second", "from"),
        Column::number("to_bits_per_second", "to"),
    ])
    .with_title(format!("The quickest on {}, by link speed", codecs[0].corpus));
    let winners = trade_off::winners(&transfers);
    let cell = |speed: f64| Cell::shown(speed, format_speed(speed));
    for (place, (index, from)) in winners.iter().enumerate() {
        let to = winners.get(place + 1).map_or(Cell::missing("any"), |next| cell(next.1));
        table.push(vec![Cell::text(names[*index]), cell(*from), to]);
    }
    Some(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_and_bytes_are_told_apart() {
        let read = ["50Mbit/s", "50 mbps", "50Mb/s", "6.25MB/s", "50000kbit"].map(parse_link_speed);
        assert_eq!(read, [Ok(5e7); 5]);
        assert!(
            ["50M", "50", "0bit", "infbit", "5MiB/s"]
                .map(parse_link_speed)
                .iter()
                .all(Result::is_err)
        );
        assert_eq!([0.0, 1e8, 2.5e9].map(format_speed), ["0 bit/s", "100 Mbit/s", "2.5 Gbit/s"]);
    }
}
