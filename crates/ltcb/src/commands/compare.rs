use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};
use ltcb_analysis::compare::{Bootstrap, Ranking};
use ltcb_report::Table;
use ltcb_results::{Quantity, Results, YARDSTICK};
use ltcb_runner::Registry;
use ltcb_views::compare::{self as view, PairedTable, Side};

use crate::exit::{usage, warn};
use crate::options::{FormatOption, codec_in, corpus_in};
use crate::streams::read_results;

/// Say whether two codecs, runs or corpora really differ
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb compare results.json --codec gzip:1 --codec zstd:3
  ltcb compare before.json after.json
  ltcb compare results.json --corpus calgary --corpus canterbury")]
pub struct Args {
    /// One results file, or two: A and then B
    #[arg(value_name = "RESULTS", required = true, num_args = 1..=2)]
    results: Vec<PathBuf>,
    /// Twice: compare these, A and then B. Once: compare only this codec's two runs
    #[arg(long = "codec", value_name = "SPEC")]
    codecs: Vec<String>,
    /// Twice: compare the codecs' ranking on these. Once: use only this corpus's files
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    /// The confidence of the intervals, from 0.5 to 0.999
    #[arg(long, default_value = "0.95", value_name = "LEVEL")]
    confidence: f64,
    /// The seed of the bootstrap
    #[arg(long, default_value = "1", value_name = "S")]
    seed: u64,
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, registry: &Registry) -> Result<ExitCode> {
    let bootstrap = Bootstrap::new(args.confidence, args.seed)
        .ok_or_else(|| usage("--confidence is from 0.5 to 0.999"))?;
    let read = args.results.iter().map(|path| read_results(path));
    let all = read.collect::<Result<Vec<_>, _>>()?;
    let runs = [&all[0], &all[all.len() - 1]];
    // What a setting costs in size is a fair question here, so the user is told and not refused.
    let mismatch = runs[0].conditions().compare(&runs[1].conditions(), Quantity::Sizes).mismatch();
    if let Some(mismatch) = &mismatch {
        warn(&format!("the runs have {mismatch}"));
    }
    let mut table = match args.two_corpora(runs)? {
        Some(corpora) => {
            let codecs = args.named_codecs(runs[0], registry)?.unwrap_or_else(|| runs[0].labels());
            ranking(runs, corpora, &codecs)?
        }
        None => args.paired(runs, registry, bootstrap)?,
    };
    if let Some(mismatch) = mismatch {
        table.note(mismatch.caveat("figures"));
    }
    args.format.print(&[table])?;
    Ok(ExitCode::SUCCESS)
}

fn ranking(runs: [&Results; 2], corpora: [&str; 2], codecs: &[&str]) -> Result<Table> {
    let ranking = Ranking::new([(runs[0], corpora[0]), (runs[1], corpora[1])], codecs);
    if !ranking.incomplete.is_empty() {
        warn(&format!(
            "left out as not ok on every file of both: {}",
            ranking.incomplete.join(", ")
        ));
    }
    ensure!(!ranking.standings.is_empty(), "no codec has a mean on both corpora");
    Ok(view::ranking(corpora, &ranking))
}

impl Args {
    /// The corpora to compare: those named, or the only two if nothing else can be meant.
    fn two_corpora<'a>(&self, [a, b]: [&'a Results; 2]) -> Result<Option<[&'a str; 2]>> {
        match &self.corpora[..] {
            [] => {}
            [_] => return Ok(None),
            [first, second] => return Ok(Some([corpus_in(a, first)?, corpus_in(b, second)?])),
            _ => return Err(usage("give --corpus once or twice")),
        }
        let names_no_pair = self.codecs.is_empty() && pair_among(&a.labels()).is_none();
        Ok(match (&a.corpora()[..], &b.corpora()[..]) {
            ([first], [second]) if first != second => {
                let shared = a
                    .files
                    .iter()
                    .filter(|file| b.files.iter().any(|other| other.sha256 == file.sha256));
                // Calgary and Canterbury have one file in common, and are still two corpora.
                (2 * shared.count() < a.files.len().min(b.files.len())).then_some([*first, *second])
            }
            ([first, second], _) if self.results.len() == 1 && names_no_pair => {
                Some([*first, *second])
            }
            _ => None,
        })
    }

    fn named_codecs<'a>(
        &self,
        results: &'a Results,
        registry: &Registry,
    ) -> Result<Option<Vec<&'a str>>> {
        let found = self.codecs.iter().map(|typed| codec_in(results, registry, typed));
        Ok(Some(found.collect::<Result<Vec<_>>>()?.concat()).filter(|labels| !labels.is_empty()))
    }

    fn paired(
        &self,
        [a, b]: [&Results; 2],
        registry: &Registry,
        bootstrap: Bootstrap,
    ) -> Result<Table> {
        let is_one_run = self.results.len() == 1;
        let pairs: Vec<[&str; 2]> = match &self.codecs[..] {
            [first, second] => {
                let (first, second) =
                    (codec_in(a, registry, first)?, codec_in(b, registry, second)?);
                first.iter().flat_map(|a| second.iter().map(move |b| [*a, *b])).collect()
            }
            [] | [_] if is_one_run => {
                let labels = self.named_codecs(a, registry)?.unwrap_or_else(|| a.labels());
                Vec::from_iter(pair_among(&labels))
            }
            [only] => {
                let (first, second) = (codec_in(a, registry, only)?, codec_in(b, registry, only)?);
                first.into_iter().zip(second).map(Into::into).collect()
            }
            [] => across_runs(&a.labels(), &b.labels()),
            _ => Vec::new(),
        };
        if pairs.is_empty() {
            let known = a.labels().join(", ");
            return Err(usage(format_args!(
                "say what to compare: --corpus twice, or --codec twice from {known}"
            )));
        }
        let corpus = self.corpora.first().map(|typed| corpus_in(a, typed)).transpose()?;
        let sides = pairs.iter().map(|codecs| {
            [(a, 0, 0), (b, 1, self.results.len() - 1)].map(|(results, side, path)| {
                let codec = codecs[side];
                let name = match self.results[path].display() {
                    _ if is_one_run => codec.to_owned(),
                    path => format!("{codec} in {path}"),
                };
                Side { results, codec, name }
            })
        });
        let paired = PairedTable::new(&Vec::from_iter(sides), corpus, bootstrap);
        paired.warnings.iter().for_each(|warning| warn(warning));
        let mut table =
            paired.table.context("no file is ok on both sides, so there is nothing to compare")?;
        table.note(format!(
            "Each interval is a {}% confidence interval: a percentile bootstrap over files and \
             the noise of timing ({} resamples, seed {}), widened to Student's t where that is wider.",
            (self.confidence * 1e5).round() / 1e3,
            Bootstrap::RESAMPLES,
            self.seed,
        ));
        Ok(table)
    }
}

/// The only two codecs, not counting the yardstick that a timed run adds.
fn pair_among<'a>(labels: &[&'a str]) -> Option<[&'a str; 2]> {
    match labels {
        [a, b] | [YARDSTICK, a, b] => Some([a, b]),
        _ => None,
    }
}

/// Each codec with itself or, if each run has one codec of its own, those two.
fn across_runs<'a>(a: &[&'a str], b: &[&'a str]) -> Vec<[&'a str; 2]> {
    if let ([a] | [YARDSTICK, a], [b] | [YARDSTICK, b]) = (a, b) {
        return vec![[a, b]];
    }
    for lone in a.iter().chain(b).filter(|codec| !a.contains(codec) || !b.contains(codec)) {
        warn(&format!("only one run has {lone}"));
    }
    a.iter().filter(|codec| b.contains(codec)).map(|codec| [*codec; 2]).collect()
}
