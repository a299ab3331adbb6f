use std::process::ExitCode;

use anyhow::Result;
use ltcb_codec::{Family, Levels, Stage};
use ltcb_report::{Cell, Column, Format, Table};
use ltcb_runner::Registry;

use crate::options::FormatOption;

/// List the codecs, with their levels, keys and library versions
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb codecs --format csv")]
pub struct Args {
    #[command(flatten)]
    format: FormatOption,
}

pub fn run(args: &Args, registry: &Registry) -> Result<ExitCode> {
    // Scripts get one table, so there each key's values go beside its name.
    let spell_out_keys = matches!(args.format.get(), Format::Csv | Format::Json);
    let columns = |names: &[&str]| names.iter().map(|name| Column::text(*name, *name)).collect();
    let mut codecs =
        Table::new(columns(&["codec", "kind", "levels", "default", "keys", "version", "summary"]));
    let mut keys = Table::new(columns(&["codec", "key", "values", "default", "meaning"]));

    for family in registry.families() {
        let level = family.levels.map(|levels| levels.default);
        let key_names = family.keys.iter().map(|key| match spell_out_keys {
            true => format!("{}={}", key.name, key.accepts()),
            false => key.name.to_owned(),
        });
        let key_names = Vec::from_iter(key_names).join(" ");
        codecs.push(vec![
            Cell::text(family.name),
            Cell::text(kind(family)?),
            family.levels.map(|Levels { min, max, .. }| Cell::text(format!("{min}..{max}"))).into(),
            level.map(|level| Cell::text(level.to_string())).into(),
            match key_names.as_str() {
                "" => Cell::empty(),
                _ if spell_out_keys || family.keys.len() <= 4 => Cell::text(key_names),
                _ => Cell::text(format!("{}, below", family.keys.len())),
            },
            Cell::text((family.version)()),
            Cell::text(family.summary),
        ]);
        for key in family.keys {
            let cells = [family.name, key.name, &key.accepts(), &key.default_at(level), key.help];
            keys.push(cells.map(Cell::text).into());
        }
    }
    keys.note("A spec is name[:level][,key=value]..., and zstd:1..19 sweeps. Defaults are those of the default level.");
    args.format.print(&[codecs, keys.with_title("Keys")])?;
    Ok(ExitCode::SUCCESS)
}

fn kind(family: &Family) -> Result<&'static str> {
    Ok(match (family.build)(&family.params(None, &[])?)? {
        Stage::Codec(_) => "codec",
        Stage::Transform(_) => "transform",
    })
}
