mod pairing;
mod runs;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use ltcb_analysis::compare::{Bootstrap, Ranking};
use ltcb_report::Table;
use ltcb_runner::Registry;
use ltcb_studies::compare::{self as view, PairedTables};

use self::pairing::Pairing;
use self::runs::{Corpus, Runs};
use crate::exit::{usage, warn};
use crate::options::FormatOption;

/// Say whether codecs, runs or corpora really differ
#[derive(clap::Args)]
#[command(after_help = "Examples:
  ltcb compare results.json --codec gzip:1 --codec zstd:3
  ltcb compare results.json --against gzip:1
  ltcb compare before.json after.json --table files
  ltcb compare results.json --corpus calgary --corpus canterbury")]
pub struct Args {
    /// One results file, or two: A and then B
    #[arg(value_name = "RESULTS", required = true, num_args = 1..=2)]
    results: Vec<PathBuf>,
    /// Twice: compare these, A and then B. Once: compare only this codec's two runs
    #[arg(long = "codec", value_name = "SPEC")]
    codecs: Vec<String>,
    /// Set every other codec, or each --codec, beside this one, which is A
    #[arg(long, value_name = "SPEC")]
    against: Option<String>,
    /// Twice: compare the codecs' ranking on these. Once, or with --against or --table: use only
    /// their files
    #[arg(long = "corpus", value_name = "NAME")]
    corpora: Vec<String>,
    /// What to show of a comparison of codecs or runs [default: verdicts]
    #[arg(long, value_enum, ignore_case = true)]
    table: Option<TableChoice>,
    /// The confidence of the intervals, from 0.5 to 0.999
    #[arg(long, default_value = "0.95", value_name = "LEVEL")]
    confidence: f64,
    /// The seed of the bootstrap
    #[arg(long, default_value = "1", value_name = "S")]
    seed: u64,
    #[command(flatten)]
    format: FormatOption,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum TableChoice {
    /// Whether each difference is real
    Verdicts,
    /// The files that B helped or hurt
    Files,
}

pub fn run(args: &Args, registry: &Registry) -> Result<ExitCode> {
    let bootstrap = Bootstrap::new(args.confidence, args.seed)
        .ok_or_else(|| usage("--confidence is from 0.5 to 0.999"))?;
    let mut runs = Runs::read(&args.results)?;
    let pairing = Pairing { codecs: &args.codecs, against: args.against.as_deref(), registry };
    let mut tables = match args.two_corpora(&runs, pairing)? {
        Some(corpora) => vec![ranking(corpora, &pairing.codecs_to_rank(&runs)?)?],
        None => {
            if runs.are_of_different_corpora() && pairing.is_within_each(&runs) {
                runs = runs.pooled()?;
            }
            runs.keep_corpora(&args.corpora)?;
            args.paired(&runs, pairing, bootstrap)?
        }
    };
    for table in &mut tables {
        runs.caveats.iter().for_each(|caveat| table.note(caveat));
    }
    args.format.print(&tables)?;
    Ok(ExitCode::SUCCESS)
}

fn ranking([a, b]: [Corpus; 2], codecs: &[&str]) -> Result<Table> {
    let ranking = Ranking::new([a, b].map(|corpus| (&corpus.run.results, corpus.name)), codecs);
    if !ranking.incomplete.is_empty() {
        warn(&format!(
            "left out as not ok on every file of both: {}",
            ranking.incomplete.join(", ")
        ));
    }
    ensure!(!ranking.standings.is_empty(), "no codec has a mean on both corpora");
    let titles = [a, b].map(|corpus| match a.name == b.name && a.run.name != b.run.name {
        true => format!("{} in {}", corpus.name, corpus.run.name),
        false => corpus.name.to_owned(),
    });
    let mut table = view::ranking(titles.each_ref().map(String::as_str), &ranking);
    for codec in ranking.standings.iter().map(|standing| &standing.codec) {
        let [of_a, of_b] =
            [a, b].map(|corpus| corpus.run.results.codecs.iter().find(|c| c.codec == *codec));
        if of_a != of_b {
            let caveat = format!("The two runs have different versions or builds of {codec}.");
            warn(&caveat);
            table.note(caveat);
        }
    }
    Ok(table)
}

impl Args {
    /// The corpora to compare: those named, or the only two if nothing else can be meant.
    fn two_corpora<'a>(&self, runs: &'a Runs, pairing: Pairing) -> Result<Option<[Corpus<'a>; 2]>> {
        if self.against.is_some() || self.table.is_some() {
            return Ok(None);
        }
        match &self.corpora[..] {
            [] => {}
            [_] => return Ok(None),
            [first, second] => return Ok(Some([runs.corpus(first, 0)?, runs.corpus(second, 1)?])),
            _ => return Err(usage("give --corpus once or twice")),
        }
        let is_meant = match runs.is_one() {
            true => pairing.names_no_pair(runs),
            false => runs.are_of_different_corpora(),
        };
        Ok(<[Corpus; 2]>::try_from(runs.corpora()).ok().filter(|_| is_meant))
    }

    fn paired(&self, runs: &Runs, pairing: Pairing, bootstrap: Bootstrap) -> Result<Vec<Table>> {
        let sides = pairing.sides(runs)?;
        let PairedTables { mut tables, warnings, .. } = match self.table {
            Some(TableChoice::Files) => PairedTables::files(&sides, bootstrap, self.format.get()),
            _ => PairedTables::verdicts(&sides, bootstrap),
        };
        warnings.iter().for_each(|warning| warn(warning));
        ensure!(
            !tables.is_empty(),
            "no file is ok on both sides, so there is nothing to compare. To rank codecs on \
             different files, give --corpus twice"
        );
        for table in tables.iter_mut().filter(|_| self.table != Some(TableChoice::Files)) {
            table.note(format!(
                "Each interval is a {}% confidence interval: a percentile bootstrap over files and \
                 the noise of timing ({} resamples, seed {}), widened to Student's t where that is wider.",
                (self.confidence * 1e5).round() / 1e3,
                Bootstrap::RESAMPLES,
                self.seed,
            ));
        }
        Ok(tables)
    }
}
