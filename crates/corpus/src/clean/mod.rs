//! The filter of Mahoney's "About the Test Data", from a Wikipedia dump to clean text.
//!
//! It gives what the paper's Perl program gives, quirks included, since fil9 is defined by them.

mod dump;
mod letters;
mod markup;

use std::io::{self, BufRead, BufReader, Read};

use memchr::memmem::{self, Finder};

pub use dump::open_dump;

const BUFFER_BYTES: usize = 1 << 17;

/// The rows of the paper's table: three that select records, then [`markup::STEPS`], then two for
/// letters and digits.
const STEP_NAMES: [&str; markup::STEPS.len() + 5] = [
    "Original size",
    "Keep only the text elements",
    "Drop redirects",
    "Drop XML tags",
    "Decode &amp; &lt; and &gt;",
    "Drop citations",
    "Drop other XHTML tags",
    "Drop the addresses of external links",
    "Reduce images to their captions",
    "Reduce categories to their names",
    "Drop links to other languages",
    "Reduce wiki links to their anchor text",
    "Drop {{templates}}",
    "Drop {tables}",
    "Drop square brackets",
    "Turn &entities; into spaces",
    "Keep lower-case letters, digits and single spaces",
    "Spell digits",
];

/// Reads a Wikipedia dump as lower-case letters and single spaces.
///
/// It holds one record at a time: the bytes up to and including the next `>`.
///
/// ```
/// let dump = "<title>T</title><text >[[Route 66|The Road]], 1926</text>";
/// let clean = std::io::read_to_string(ltcb_corpus::Cleaner::new(dump.as_bytes()))?;
/// assert_eq!(clean, " the road one nine two six");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Cleaner<R> {
    dump: BufReader<R>,
    opening: Finder<'static>,
    record: Vec<u8>,
    clean: Vec<u8>,
    /// How much of `clean` has been read.
    consumed: usize,
    is_dump: bool,
    is_in_text: bool,
    /// In a text element, and no redirect has been seen in it.
    is_kept: bool,
    sizes: [u64; STEP_NAMES.len()],
}

impl<R: Read> Cleaner<R> {
    /// `dump` needs no buffer of its own.
    pub fn new(dump: R) -> Self {
        Self {
            dump: BufReader::with_capacity(BUFFER_BYTES, dump),
            opening: Finder::new("<text "),
            record: Vec::new(),
            clean: Vec::new(),
            consumed: 0,
            is_dump: false,
            is_in_text: false,
            is_kept: false,
            sizes: Default::default(),
        }
    }

    /// Each step of the paper's table, with the bytes that it leaves of the input read so far.
    pub fn steps(&self) -> Vec<(&'static str, u64)> {
        STEP_NAMES.into_iter().zip(self.sizes).collect()
    }

    /// Whether the input read so far has a text element, or the tag that a dump opens with.
    pub fn has_seen_dump(&self) -> bool {
        self.is_dump
    }

    /// Reads in pieces, so that a record too long for memory gives an error instead of an abort.
    fn read_record(&mut self) -> io::Result<()> {
        loop {
            self.record.try_reserve(BUFFER_BYTES)?;
            let mut piece = self.dump.by_ref().take(BUFFER_BYTES as u64);
            if piece.read_until(b'>', &mut self.record)? == 0 || self.record.ends_with(b">") {
                return Ok(());
            }
        }
    }

    fn clean_record(&mut self) -> io::Result<()> {
        let record = &mut self.record;
        let [original, in_text, kept, stripped @ .., unspelt, spelt] = &mut self.sizes;
        *original += record.len() as u64;
        if self.opening.find(record).is_some() {
            (self.is_in_text, self.is_kept) = (true, true);
        }
        self.is_dump =
            self.is_dump || self.is_in_text || memmem::find(record, b"<mediawiki").is_some();
        if !self.is_in_text {
            return Ok(());
        }
        *in_text += record.len() as u64;
        // `#redirect` counts anywhere in the record, so an article that only mentions it is
        // dropped.
        let is_kept = self.is_kept && !markup::mentions_redirect(record);
        self.is_in_text = !record.ends_with(b"</text>");
        self.is_kept = is_kept;
        if !is_kept {
            return Ok(());
        }
        *kept += record.len() as u64;
        for (step, size) in markup::STEPS.iter().zip(stripped) {
            step(record);
            *size += record.len() as u64;
        }
        let before = self.clean.len();
        *unspelt += letters::append(record, &mut self.clean)? as u64;
        *spelt += (self.clean.len() - before) as u64;
        Ok(())
    }
}

impl<R: Read> BufRead for Cleaner<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.clean.len() {
            self.clean.clear();
            self.consumed = 0;
            while self.clean.len() < BUFFER_BYTES {
                self.read_record()?;
                if self.record.is_empty() {
                    break;
                }
                self.clean_record()?;
                self.record.clear();
            }
        }
        Ok(&self.clean[self.consumed..])
    }

    fn consume(&mut self, bytes: usize) {
        self.consumed = self.consumed.saturating_add(bytes).min(self.clean.len());
    }
}

impl<R: Read> Read for Cleaner<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let bytes = self.fill_buf()?.read(buffer)?;
        self.consume(bytes);
        Ok(bytes)
    }
}
