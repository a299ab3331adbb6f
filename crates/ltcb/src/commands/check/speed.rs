//! The optional gate on speed. Times belong to a machine, so the baseline holds none.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;
use ltcb_analysis::compare::{Bootstrap, Pairs, Verdict};
use ltcb_report::{Cell, Column, Table};
use ltcb_runner::{Results, YARDSTICK};

use crate::exit::{usage, warn};
use crate::streams::read_results;
use crate::tables::{DIRECTIONS, cells};

#[derive(clap::Args)]
pub struct SpeedOptions {
    /// Also fail if a codec is surely slower than in this timed run
    #[arg(long, value_name = "EARLIER.json", conflicts_with = "update")]
    speed: Option<PathBuf>,
    /// How sure, from 0.5 to 0.999
    #[arg(long, default_value = "0.99", value_name = "LEVEL", requires = "speed")]
    confidence: f64,
}

pub struct SpeedGate {
    earlier: Results,
    bootstrap: Bootstrap,
}

pub struct Speeds {
    pub hold: bool,
    pub table: Table,
}

impl SpeedOptions {
    pub fn path(&self) -> Option<&PathBuf> {
        self.speed.as_ref()
    }

    pub fn open(&self) -> Result<Option<SpeedGate>> {
        let Some(path) = &self.speed else { return Ok(None) };
        let bootstrap = Bootstrap::new(self.confidence, 1)
            .ok_or_else(|| usage("--confidence is from 0.5 to 0.999"))?;
        let earlier = read_results(path)?;
        if earlier.run.settings.size_only {
            return Err(usage(format_args!("{} has no times", path.display())));
        }
        Ok(Some(SpeedGate { earlier, bootstrap }))
    }
}

impl SpeedGate {
    pub fn judge(&self, now: &Results) -> Result<Speeds> {
        if now.run.settings.size_only {
            return Err(usage("--speed needs results with times"));
        }
        let mut table = Table::new(vec![
            Column::text("codec", "codec"),
            Column::text("direction", "direction"),
            Column::number("ratio", "now / earlier"),
            Column::number("low", "from"),
            Column::number("high", "to"),
            Column::text("verdict", "verdict"),
        ])
        .with_title("Speed, as a multiple of compress's in each run");
        let codecs = self.earlier.codecs.iter().map(|info| &*info.codec);
        let codecs = Vec::from_iter(codecs.filter(|codec| *codec != YARDSTICK));
        if codecs.is_empty() {
            return Err(usage("--speed cannot judge compress, which is the yardstick"));
        }
        let mut hold = true;
        for codec in codecs {
            let pairs = Pairs::new([(&self.earlier, codec), (now, codec)], None);
            for (direction, timing) in DIRECTIONS {
                let speed = pairs.speed(timing, self.bootstrap);
                let (verdict, holds) = match speed.map(|speed| speed.verdict) {
                    None => ("no times to compare", false),
                    Some(Verdict::TooFew) => ("too few samples to judge", false),
                    Some(Verdict::Worse) => ("slower", false),
                    Some(Verdict::Better) => ("faster", true),
                    Some(_) => ("no real difference", true),
                };
                hold &= holds;
                let interval = speed.and_then(|speed| speed.interval);
                table.push(vec![
                    Cell::text(codec),
                    Cell::text(direction),
                    speed.map(|speed| cells::figure(speed.estimate)).into(),
                    interval.map(|(low, _)| cells::figure(low)).into(),
                    interval.map(|(_, high)| cells::figure(high)).into(),
                    if holds { Cell::text(verdict) } else { Cell::text(verdict).bold() },
                ]);
                if !holds {
                    // CSV and JSON leave this table out.
                    warn(&format!("{codec}, {direction}: {verdict}"));
                }
            }
        }
        let machines = self.earlier.rows.iter().chain(&now.rows).map(|row| (&row.node, &row.cpu));
        if BTreeSet::from_iter(machines).len() > 1 {
            let mixed =
                "The times come from different machines, and even ratios differ between those.";
            warn(mixed);
            table.note(mixed);
        }
        Ok(Speeds { hold, table })
    }
}
