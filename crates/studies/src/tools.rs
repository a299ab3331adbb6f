//! The known tools, as `ltcb codecs` shows them.

use ltcb_report::{Cell, Table};
use ltcb_runner::KnownTool;

use crate::tables::cells::text_table;

/// Every known tool, with whether it is among the `installed`.
pub fn table(installed: &[&KnownTool]) -> Table {
    let headings = ["tool", "installed", "levels", "default", "keys", "commands", "summary"];
    let mut table = text_table(&headings).with_title("Known tools");
    for tool in KnownTool::all() {
        let keys = Vec::from_iter(tool.keys.iter().map(|(key, value)| format!("{key}={value}")));
        table.push(vec![
            Cell::text(tool.name()),
            Cell::text(if installed.contains(&tool) { "yes" } else { "no" }),
            tool.levels.map(|levels| Cell::text(format!("{}..{}", levels.min, levels.max))).into(),
            tool.levels.map(|levels| Cell::text(levels.default.to_string())).into(),
            (!keys.is_empty()).then(|| Cell::text(keys.join(" "))).into(),
            Cell::text(if tool.untested { "untested" } else { "tested" }),
            Cell::text(&tool.summary),
        ]);
    }
    table.note("--codec @installed measures each that is installed, at its default level.");
    table
}
