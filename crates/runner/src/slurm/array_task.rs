//! An array task, on its compute node.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{env, thread};

use ltcb_files::{Lock, executable_sha256};
use ltcb_results::Status;
use signal_hook::consts::{SIGINT, SIGTERM};

use super::batch::Batch;
use super::journal::{Record, Writer};
use super::task_files::TaskFiles;
use crate::error::{Error, Result};
use crate::executor::{Executor, Progress};
use crate::job::suspension::pause_jobs_on_ctrl_z;
use crate::local::Local;
use crate::provenance::this_machine;

/// Slurm signals an array task's processes one by one, so a codec can die of it just before this
/// process gets it.
const SIGNAL_GRACE: Duration = Duration::from_millis(100);

/// The array task's `main`. The last line that it prints becomes the reason of any row that it
/// leaves unfinished.
pub fn serve(array: &OsString, index: &OsString) -> io::Result<()> {
    let index = index.to_string_lossy().parse().map_err(io::Error::other)?;
    measure(&TaskFiles::new(Path::new(array), index)).map_err(|error| {
        // Slurm has said why it sent a signal.
        if !matches!(error, Error::Interrupted) {
            let _ = writeln!(io::stderr(), "{error}");
        }
        io::Error::other(error)
    })
}

fn measure(files: &TaskFiles) -> Result<()> {
    let path = files.batch();
    let batch = Batch::read(&path).map_err(Error::io(format!("read {}", path.display())))?;
    let sha256 = executable_sha256().map_err(Error::io("read ltcb's own executable"))?;
    if sha256 != batch.executable_sha256 {
        return Err(Error::Slurm("ltcb's executable has changed since the submission".into()));
    }
    let at_once = batch.jobs_at_once;
    let (plan, jobs) = batch.into_plan();
    let places: HashMap<_, _> = jobs.iter().copied().zip(0..).collect();
    let node = env::var("SLURMD_NODENAME").unwrap_or_else(|_| this_machine().node);
    let settings = plan.settings();
    let _lock = (!settings.size_only && !settings.overlapped).then(|| lock_node(files, &node));

    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, stop.clone()).map_err(Error::io("catch a signal"))?;
    }
    pause_jobs_on_ctrl_z().map_err(Error::io("catch a signal"))?;
    let cannot_write = || Error::io(format!("write {}", files.journal().display()));
    let mut journal = Writer::open(&files.journal()).map_err(cannot_write())?;
    Local { deadline: None }.execute(&plan, &jobs, at_once, &stop, &mut |event| {
        let record = match event {
            Progress::Started(job) => Record::Started(places[&job]),
            Progress::Proved(job) => Record::Proved(places[&job]),
            Progress::Finished(job, mut row) => {
                if row.status == Status::Failed {
                    thread::sleep(SIGNAL_GRACE);
                    if stop.load(Ordering::Relaxed) {
                        return Err(Error::Interrupted);
                    }
                }
                row.node.clone_from(&node);
                Record::Finished(places[&job], row)
            }
            _ => return Ok(()),
        };
        journal.append(&record).map_err(cannot_write())
    })?;
    journal.sync().map_err(cannot_write())
}

/// Keeps the run's timed array tasks apart on a partition that overrides `--exclusive`.
fn lock_node(files: &TaskFiles, node: &str) -> Option<Lock> {
    let path = files.node_lock(node);
    File::options().append(true).create(true).open(&path).and_then(|_| Lock::wait_for(&path)).ok()
}
