use std::cell::RefCell;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use ltcb_corpus::{Event, Observer};
use ltcb_report::printable;

use crate::exit::{note, warn};

/// How often a line is written where no bar can be drawn.
pub const LINE_INTERVAL: Duration = Duration::from_secs(3);

/// Shows work that is counted in bytes: downloading, unpacking and verifying.
#[derive(Default)]
pub struct Transfers {
    current: RefCell<Option<Transfer>>,
}

struct Transfer {
    bar: ProgressBar,
    last_line: Instant,
}

impl Drop for Transfer {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

impl Observer for Transfers {
    fn event(&self, event: Event<'_>) {
        let mut current = self.current.borrow_mut();
        match (event, current.as_mut()) {
            (Event::Started { task, total_bytes }, _) => {
                *current = None;
                let template = match total_bytes {
                    Some(_) => "[{bar:20}] {bytes}/{total_bytes} {bytes_per_sec} {eta} {wide_msg}",
                    None => "{bytes} {bytes_per_sec} {wide_msg}",
                };
                let bar = new_bar(total_bytes.unwrap_or(0), template);
                let bar = bar.with_message(printable(task).into_owned());
                *current = Some(Transfer { bar, last_line: Instant::now() });
            }
            (Event::Advanced { done_bytes }, Some(Transfer { bar, last_line })) => {
                bar.set_position(done_bytes);
                if bar.is_hidden() && last_line.elapsed() >= LINE_INTERVAL {
                    *last_line = Instant::now();
                    let total = bar.length().filter(|total| *total > 0);
                    let of =
                        total.map_or(String::new(), |total| format!(" of {}", HumanBytes(total)));
                    note(format_args!("{}: {}{of}", bar.message(), HumanBytes(done_bytes)));
                }
            }
            (Event::Finished, _) => *current = None,
            (Event::Warning(message), Some(transfer)) => transfer.bar.suspend(|| warn(message)),
            (Event::Warning(message), None) => warn(message),
            (Event::Note(message), _) => note(message),
            _ => {}
        }
    }
}

/// A bar with no colour. It hides itself when standard error is not a terminal.
pub fn new_bar(length: u64, template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style.progress_chars("=> "))
}
