//! What an array task has done so far: a file of its own, with one JSON record to a line.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use ltcb_results::Row;
use serde::{Deserialize, Serialize};

/// Records that come faster than this share one flush to the shared disk.
const SYNC_INTERVAL: Duration = Duration::from_millis(200);

/// A job is called by its place in the batch.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Record {
    Started(usize),
    /// It waits for its turns, so it is not to blame if the array task ends now.
    Proved(usize),
    Finished(usize, Box<Row>),
}

pub struct Writer {
    file: File,
    last_sync: Option<Instant>,
}

impl Writer {
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut file = File::options().append(true).open(path)?;
        // Ends any line that an earlier start of this array task left half written.
        file.write_all(b"\n")?;
        Ok(Self { file, last_sync: None })
    }

    pub fn append(&mut self, record: &Record) -> io::Result<()> {
        let mut line = serde_json::to_vec(record)?;
        line.push(b'\n');
        self.file.write_all(&line)?;
        if self.last_sync.is_none_or(|last| last.elapsed() >= SYNC_INTERVAL) {
            self.sync()?;
        }
        Ok(())
    }

    pub fn sync(&mut self) -> io::Result<()> {
        self.file.sync_data()?;
        self.last_sync = Some(Instant::now());
        Ok(())
    }
}

pub struct Reader {
    path: PathBuf,
    offset: u64,
}

impl Reader {
    pub fn new(path: PathBuf) -> Self {
        Self { path, offset: 0 }
    }

    /// The whole records since the last call. Once the array task `has_ended`, no gap will be filled.
    pub fn read_new(&mut self, has_ended: bool) -> io::Result<Vec<Record>> {
        // Opened afresh, because that is when NFS looks for another machine's writes.
        let mut file = match File::open(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            opened => opened?,
        };
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(self.offset))?;
        file.read_to_end(&mut bytes)?;
        // NFS shows zeros where a write has not arrived yet.
        let is_whole = |line: &&[u8]| has_ended || (line.ends_with(b"\n") && !line.contains(&0));
        let lines = bytes.split_inclusive(|byte| *byte == b'\n').take_while(is_whole);
        let lines = lines.inspect(|line| self.offset += line.len() as u64);
        Ok(lines.filter_map(|line| serde_json::from_slice(line).ok()).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_is_read_once_and_only_when_it_is_whole() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut reader = Reader::new(file.path().into());
        let mut read = |text: &str, has_ended| {
            std::fs::write(&file, text).unwrap();
            reader.read_new(has_ended).unwrap()
        };
        assert_eq!(read("{\"started\":0}\n{\"sta", false), [Record::Started(0)]);
        assert_eq!(read("{\"started\":0}\n{\"sta\0\0\0\0\0\0\0}\n", false), []);
        let whole = "{\"started\":0}\n{\"started\":1}\n\0\0\n{\"started\":2}\n{\"fin";
        assert_eq!(read(whole, true), [Record::Started(1), Record::Started(2)]);
    }
}
