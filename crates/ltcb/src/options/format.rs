use clap::builder::{PossibleValuesParser, TypedValueParser};
use ltcb_report::{Format, Table, write_tables};

use crate::streams;

#[derive(clap::Args)]
pub struct FormatOption {
    /// How to print tables [default: table]
    #[arg(long, ignore_case = true,
          value_parser = PossibleValuesParser::new(Format::NAMES).try_map(|name| name.parse::<Format>()))]
    format: Option<Format>,
}

impl FormatOption {
    pub fn get(&self) -> Format {
        self.or(Format::Table)
    }

    pub fn or(&self, default: Format) -> Format {
        self.format.unwrap_or(default)
    }

    /// Prints to standard output. CSV and JSON hold the first table alone.
    pub fn print(&self, tables: &[Table]) -> anyhow::Result<()> {
        streams::print(|stdout| write_tables(tables, self.get(), stdout))
    }
}
