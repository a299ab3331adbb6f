//! What `ltcb codecs` shows.

use ltcb_codec::{Error, Family, Levels, Result, Stage};
use ltcb_report::{Cell, Format, Note, Table};
use ltcb_runner::KnownTool;

use crate::tables::{Columns, is_for_scripts, text_table};

/// The families, and then their keys. Fails if a family cannot be built with its defaults.
pub fn tables(families: &[Family], format: Format) -> Result<Vec<Table>> {
    // Scripts get one table, so there each key's values go beside its name.
    let spell_out_keys = is_for_scripts(format);
    let mut codecs =
        text_table(&["codec", "kind", "levels", "default", "keys", "version", "summary"]);
    let mut keys = text_table(&["codec", "key", "values", "default", "meaning"]);

    for family in families {
        let level = family.levels.map(|levels| levels.default);
        let key_names = family.keys.iter().map(|key| match spell_out_keys {
            true => format!("{}={}", key.name, key.accepts()),
            false => key.name.to_owned(),
        });
        let key_names = Vec::from_iter(key_names).join(" ");
        let stage = (family.build)(&family.params(None, &[]).map_err(Error::failed)?)?;
        codecs.push([
            Cell::text(family.name),
            Cell::text(if matches!(stage, Stage::Codec(_)) { "codec" } else { "transform" }),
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
            keys.push([family.name, key.name, &key.accepts(), &key.default_at(level), key.help]);
        }
    }
    keys.note("A spec is name[:level][,key=value]..., and zstd:1..19 sweeps. Defaults are those of the default level.");
    Ok(vec![codecs.dropping(&["version", "keys", "kind"]), keys.with_title("Keys")])
}

/// Every known tool, with whether it is installed.
pub fn tools() -> Table {
    let installed = Vec::from_iter(KnownTool::installed());
    let mut table = Columns::of(KnownTool::all());
    table.text("tool", "tool", |tool| tool.name());
    let yes_or_no = |is_so| if is_so { "yes" } else { "no" };
    table.text("installed", "installed", |tool| yes_or_no(installed.contains(&tool)));
    table.text("levels", "levels", |tool| tool.levels.map(|l| format!("{}..{}", l.min, l.max)));
    table.text("default", "default", |tool| tool.levels.map(|levels| levels.default.to_string()));
    table.text("keys", "keys", |tool| {
        let keys = Vec::from_iter(tool.keys.iter().map(|(key, value)| format!("{key}={value}")));
        (!keys.is_empty()).then(|| keys.join(" "))
    });
    table.text("commands", "commands", |tool| if tool.untested { "untested" } else { "tested" });
    table.text("summary", "summary", |tool| &tool.summary);
    let note = "--codec @installed measures each that is installed, at its default level.";
    table
        .finish()
        .with_title("Known tools")
        .dropping(&["keys", "default", "commands"])
        .with_notes([Note::advice(note)])
}
