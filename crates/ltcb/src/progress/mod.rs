//! Progress on standard error: a bar on a terminal, and otherwise a plain line now and then.

mod estimate;
mod jobs;
mod transfers;

use indicatif::{ProgressBar, ProgressStyle};

pub use jobs::Jobs;
pub use transfers::Transfers;

/// A bar with no colour. It hides itself when standard error is not a terminal.
fn bar(length: u64, template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style.progress_chars("=> "))
}
