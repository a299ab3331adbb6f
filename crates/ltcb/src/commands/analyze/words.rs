//! Mahoney's table of frequency and rank, Zipf's law, and the growth of the vocabulary.

use std::path::PathBuf;

use anyhow::Result;
use ltcb_analysis::text::{Lexicon, Rank, WordCounter};
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Column, Format, Table};

use crate::options::{FormatOption, PlotOption};
use crate::reading;
use crate::streams;

const LISTED_TIES: usize = 6;
const LISTED_BYTES: usize = 40;

/// Rank a text's words, fit Zipf's law, and follow the growth of its vocabulary
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb analyze words book.txt --plot words.svg")]
pub struct Args {
    /// Any file, or - for standard input
    file: PathBuf,
    /// Print only the facts about the file
    #[arg(long, conflicts_with = "growth")]
    facts: bool,
    /// Print only the vocabulary after each block of words
    #[arg(long)]
    growth: bool,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    plot: PlotOption,
}

pub fn run(args: &Args) -> Result<()> {
    let (plot, mut counter) = (args.plot.open()?, WordCounter::default());
    reading::in_pieces(&args.file, |piece| counter.feed(piece))?;
    let (lexicon, title) =
        (counter.finish(), format!("Words of {}", streams::input_name(&args.file)));
    let is_whole = matches!(args.format.get(), Format::Csv | Format::Json);
    args.format.print(&match (args.facts, args.growth) {
        (true, _) => vec![facts(&lexicon)],
        (_, true) => vec![growth(&lexicon)],
        _ => vec![ranks(&lexicon, is_whole).with_title(&title), facts(&lexicon)],
    })?;
    plot.draw(|| figure(title, &lexicon))
}

fn ranks(lexicon: &Lexicon, is_whole: bool) -> Table {
    let numbers = ["frequency", "rank", "ties"].map(|key| Column::number(key, key));
    let mut table =
        Table::new(numbers.into_iter().chain([Column::text("tokens", "tokens")]).collect());
    // The paper's choice: the first hundred, round ranks, and the rarest.
    let is_shown = |row: &&Rank| {
        let places = row.rank + 1 - row.tokens.len() as u64..=row.rank;
        let mut round = (2..12).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        is_whole
            || *places.start() <= 100
            || row.frequency <= 10
            || round.any(|r| places.contains(&r))
    };
    for Rank { frequency, rank, tokens, .. } in lexicon.ranks.iter().filter(is_shown) {
        let listed: Vec<_> = tokens.iter().take(LISTED_TIES).map(|token| spelt(token)).collect();
        let more = if tokens.len() > LISTED_TIES { " ..." } else { "" };
        let counts = [*frequency, *rank, tokens.len() as u64].map(Cell::integer);
        table.push(counts.into_iter().chain([Cell::text(listed.join(" ") + more)]).collect());
    }
    table.note("Tokens that tie share the last of their ranks. CSV and JSON have every frequency.");
    table
}

fn spelt(token: &[u8]) -> String {
    match token {
        b" " => "\\x20".into(),
        [b'\'' | b'"'] => String::from_utf8_lossy(token).into(),
        _ if token.len() > LISTED_BYTES => format!("{}...", token[..LISTED_BYTES].escape_ascii()),
        _ => token.escape_ascii().to_string(),
    }
}

fn facts(lexicon: &Lexicon) -> Table {
    let Lexicon { facts, growth, .. } = lexicon;
    let run = |run: &[u8]| match run {
        [first, .., last] => format!("{first:02X}-{last:02X}"),
        _ => format!("{:02X}", run[0]),
    };
    let absent: Vec<_> = facts.absent_bytes.chunk_by(|a, b| b - a == 1).map(run).collect();
    let utf8 = facts.invalid_utf8_at.map_or("valid".into(), |at| format!("invalid at byte {at}"));
    let mut rows = vec![
        ("bytes", Cell::integer(facts.bytes)),
        ("tokens", Cell::integer(lexicon.tokens())),
        ("distinct tokens", Cell::integer(lexicon.vocabulary())),
        ("words", Cell::integer(growth.words)),
        ("distinct words", Cell::integer(growth.vocabulary)),
        ("Zipf exponent", lexicon.zipf().map(|zipf| Cell::decimal(zipf.exponent, 3)).into()),
        ("UTF-8", Cell::text(utf8)),
        (
            "absent bytes",
            Cell::text(if absent.is_empty() { "none".into() } else { absent.join(" ") }),
        ),
    ];
    if facts.titles + facts.redirects > 0 {
        rows.extend([
            ("titles", Cell::integer(facts.titles)),
            ("redirects", Cell::integer(facts.redirects)),
        ]);
    }
    let mut table = Table::new(vec![Column::text("fact", "fact"), Column::text("value", "value")]);
    rows.into_iter().for_each(|(fact, value)| table.push(vec![Cell::text(fact), value]));
    table
}

fn growth(lexicon: &Lexicon) -> Table {
    let keys = ["words", "vocabulary", "new_words"];
    let mut table = Table::new(keys.map(|key| Column::number(key, key.replace('_', " "))).into());
    for (words, vocabulary, new) in lexicon.growth.blocks() {
        table.push([words, vocabulary, new].map(Cell::integer).into());
    }
    table
}

fn figure(title: String, lexicon: &Lexicon) -> Figure {
    let points = lexicon.ranks.iter().map(|row| (row.rank as f64, row.frequency as f64));
    let mut zipf =
        Panel::new("Zipf's law", Axis::log("Rank", ""), Axis::log("Frequency", "tokens"))
            .with(Series::points("tokens", points));
    if let Some(fit) = lexicon.zipf() {
        let ends = [1.0, lexicon.vocabulary() as f64]
            .map(|rank| (rank, fit.scale / rank.powf(fit.exponent)));
        zipf = zipf.with(Series::line(format!("fit, exponent {:.2}", fit.exponent), ends));
    }
    let along = |title: &str, name: &str, pick: fn((u64, u64, u64)) -> u64| {
        let points = lexicon.growth.blocks().map(|block| (block.0 as f64, pick(block) as f64));
        let y = Axis::linear(name, "words").including(0.0);
        Panel::new(title, Axis::linear("Position", "words"), y)
            .with(Series::line(name.to_lowercase(), points))
    };
    let per_block = format!("New words per block of {}", lexicon.growth.block_words);
    let growth = along("Vocabulary growth", "Vocabulary", |block| block.1);
    Figure::new(title, vec![zipf, growth, along(&per_block, "New", |block| block.2)])
}
