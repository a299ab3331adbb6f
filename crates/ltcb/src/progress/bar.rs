use indicatif::{ProgressBar, ProgressStyle};

/// A bar with no colour. It hides itself when standard error is not a terminal.
pub fn new_bar(length: u64, template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style.progress_chars("=> "))
}
