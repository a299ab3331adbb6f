//! What the paper says of its data: that it is UTF-8, which bytes it lacks, and how many pages it
//! has.

use memchr::{memchr, memchr_iter};

/// How far a text element's tag and first word may reach.
const LOOKAHEAD: usize = 512;

/// Facts about a file's bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Facts {
    /// Its size.
    pub bytes: u64,
    /// The offset of the first sequence that is not UTF-8, if there is one.
    pub invalid_utf8_at: Option<u64>,
    /// The byte values that never occur, in order.
    pub absent_bytes: Vec<u8>,
    /// How many `<title>` tags it has.
    pub titles: u64,
    /// How many text elements begin with `#REDIRECT`, in any case.
    pub redirects: u64,
}

#[derive(Debug, Default)]
pub struct FactFinder {
    facts: Facts,
    /// The end of the file so far, in which no tag has been looked for yet.
    unsearched: Vec<u8>,
    /// The start of a character that the last piece cut.
    undecoded: Vec<u8>,
}

impl FactFinder {
    pub fn feed(&mut self, piece: &[u8]) {
        self.facts.bytes += piece.len() as u64;
        self.unsearched.extend_from_slice(piece);
        self.search(self.unsearched.len().saturating_sub(LOOKAHEAD));
        if self.facts.invalid_utf8_at.is_none() {
            self.undecoded.extend_from_slice(piece);
            let error = str::from_utf8(&self.undecoded).err();
            self.undecoded.drain(..error.map_or(self.undecoded.len(), |e| e.valid_up_to()));
            if error.is_some_and(|error| error.error_len().is_some()) {
                self.note_undecoded();
            }
        }
    }

    /// `tokens` are the file's distinct ones, which hold all its byte values.
    pub fn finish<'a>(mut self, tokens: impl Iterator<Item = &'a [u8]>) -> Facts {
        self.search(self.unsearched.len());
        if !self.undecoded.is_empty() {
            self.note_undecoded();
        }
        let mut occurs = [false; 256];
        tokens.flatten().for_each(|byte| occurs[usize::from(*byte)] = true);
        let absent_bytes = (0..=u8::MAX).filter(|byte| !occurs[usize::from(*byte)]).collect();
        Facts { absent_bytes, ..self.facts }
    }

    fn note_undecoded(&mut self) {
        let undecoded = std::mem::take(&mut self.undecoded);
        self.facts.invalid_utf8_at = Some(self.facts.bytes - undecoded.len() as u64);
    }

    /// Counts the tags that start before `end`.
    fn search(&mut self, end: usize) {
        for at in memchr_iter(b'<', &self.unsearched[..end]) {
            let tag = &self.unsearched[at..self.unsearched.len().min(at + LOOKAHEAD)];
            self.facts.titles += u64::from(tag.starts_with(b"<title>"));
            self.facts.redirects += u64::from(is_redirect(tag));
        }
        self.unsearched.drain(..end);
    }
}

fn is_redirect(tag: &[u8]) -> bool {
    const MARK: &[u8] = b"#REDIRECT";
    (tag.starts_with(b"<text ") || tag.starts_with(b"<text>"))
        && memchr(b'>', tag)
            .and_then(|end| tag[end + 1..].trim_ascii_start().get(..MARK.len()))
            .is_some_and(|start| start.eq_ignore_ascii_case(MARK))
}
