//! What `ltcb audit` shows.

use ltcb_report::{Cell, Table};

use crate::audit::Finding;
use crate::tables::cells::text_table;

/// A line for each codec and check.
pub fn table(findings: &[Finding]) -> Table {
    let mut table = text_table(&["codec", "check", "verdict", "reason"]);
    for Finding { codec, check, verdict, reason, .. } in findings {
        table
            .push([codec, &check.to_string(), &verdict.to_string(), reason].map(Cell::text).into());
    }
    table
}
