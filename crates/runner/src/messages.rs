//! Where a file is cut into the messages that a codec gets one by one.

use std::io::{self, Write};
use std::ops::Range;

use ltcb_corpus::Input;
use ltcb_results::{Settings, Split};

/// The default makes the whole file one message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cutting {
    /// A message ends after a line feed, which it includes.
    pub at_lines: bool,
    /// The size of a block or, at lines, the most that a batch holds. A longer line stands alone.
    pub block_size: Option<u64>,
}

impl Cutting {
    /// That of settings with at most one block size.
    pub fn new(settings: &Settings) -> Self {
        let block_size = settings.block_size.first().copied();
        Self { at_lines: settings.split == Some(Split::Lines), block_size }
    }

    pub(crate) fn of(input: &Input, settings: &Settings) -> Self {
        let usual = Self::new(settings);
        Self { block_size: input.block_size.or(usual.block_size), ..usual }
    }

    /// Whether a file may be more than one message.
    pub fn cuts(self) -> bool {
        self != Self::default()
    }

    /// The messages of `bytes`. None is empty.
    pub fn cut(self, mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
        std::iter::from_fn(move || {
            bytes.split_off(..self.first_length(bytes)).filter(|message| !message.is_empty())
        })
    }

    fn first_length(self, bytes: &[u8]) -> usize {
        let most = self.block_size.map(|size| usize::try_from(size.max(1)).unwrap_or(usize::MAX));
        let last_line_end = match (most, self.at_lines) {
            (None, true) => None,
            (Some(most), true) if most < bytes.len() => memchr::memrchr(b'\n', &bytes[..most]),
            _ => return most.unwrap_or(usize::MAX).min(bytes.len()),
        };
        last_line_end.or_else(|| memchr::memchr(b'\n', bytes)).map_or(bytes.len(), |at| at + 1)
    }
}

/// The messages of a file, or of a sample of several files. An empty file is one empty message.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Messages {
    /// Where each ends.
    ends: Vec<usize>,
    /// The places of those that end a file, in order. A decoder needs the length of every other.
    last_of_a_file: Vec<usize>,
}

impl Messages {
    pub(crate) fn of_file(bytes: &[u8], cutting: Cutting) -> Self {
        let mut messages = Self::default();
        for message in cutting.cut(bytes).chain(bytes.is_empty().then_some(bytes)) {
            messages.push(message.len(), false);
        }
        messages.last_of_a_file.push(messages.count() - 1);
        messages
    }

    /// Adds one to a sample.
    pub fn push(&mut self, bytes: usize, ends_a_file: bool) {
        self.last_of_a_file.extend(ends_a_file.then_some(self.ends.len()));
        self.ends.push(self.bytes() + bytes);
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.ends.len()
    }

    /// Each of them, from the `bytes` that they are of.
    pub fn within<'a>(&self, bytes: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        (0..self.count()).filter_map(|place| bytes.get(self.range(place)))
    }

    pub(crate) fn bytes(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// The bytes of the message at `place`.
    pub(crate) fn range(&self, place: usize) -> Range<usize> {
        piece(&self.ends, place)
    }

    pub(crate) fn ends_a_file(&self, place: usize) -> bool {
        self.last_of_a_file.binary_search(&place).is_ok()
    }

    /// Writes the list that follows the bytes of an input that [`lists_messages`](Input::lists_messages).
    pub fn write_list(&self, output: &mut dyn Write) -> io::Result<()> {
        let mut list = Vec::new();
        for place in 0..self.count() {
            let entry = 2 * self.range(place).len() as u64 + u64::from(self.ends_a_file(place));
            ltcb_codec::varint::write(&mut list, entry);
        }
        output.write_all(&list)
    }

    /// None unless the list covers just `bytes`.
    pub(crate) fn from_list(mut list: &[u8], bytes: usize) -> Option<Self> {
        let mut messages = Self::default();
        while !list.is_empty() {
            let entry = usize::try_from(ltcb_codec::varint::read(&mut list).ok()?).ok()?;
            let length = Some(entry / 2).filter(|length| *length <= bytes - messages.bytes())?;
            messages.push(length, entry % 2 == 1);
        }
        (messages.count() > 0 && messages.bytes() == bytes).then_some(messages)
    }
}

/// The range that ends at `ends[place]`, and starts where the one before it ends.
pub fn piece(ends: &[usize], place: usize) -> Range<usize> {
    place.checked_sub(1).map_or(0, |before| ends[before])..ends[place]
}

/// Cuts what is written to it, and gives each message to `take`.
pub struct Cutter<F> {
    cutting: Cutting,
    /// Its last message may yet grow.
    pending: Vec<u8>,
    /// `pending` is next cut at this length, so that a long line is not searched again and again.
    next_cut: usize,
    take: F,
}

impl<F: FnMut(&[u8])> Cutter<F> {
    pub fn new(cutting: Cutting, take: F) -> Self {
        Self { cutting, pending: Vec::new(), next_cut: 0, take }
    }

    pub fn finish(mut self) {
        self.cutting.cut(&self.pending).for_each(&mut self.take);
    }
}

impl<F: FnMut(&[u8])> Write for Cutter<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.try_reserve(bytes.len())?;
        self.pending.extend_from_slice(bytes);
        if self.pending.len() >= self.next_cut {
            let (mut taken, mut last): (usize, &[u8]) = (0, &[]);
            for message in self.cutting.cut(&self.pending) {
                taken += last.len();
                if !last.is_empty() {
                    (self.take)(last);
                }
                last = message;
            }
            self.pending.drain(..taken);
            self.next_cut = 2 * self.pending.len();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Joins lines, or single bytes, while they fit.
    fn naive(bytes: &[u8], Cutting { at_lines, block_size }: Cutting) -> Vec<Vec<u8>> {
        let most = block_size.unwrap_or(if at_lines { 0 } else { u64::MAX });
        let mut messages: Vec<Vec<u8>> = Vec::new();
        for unit in bytes.split_inclusive(|byte| !at_lines || *byte == b'\n') {
            match messages.last_mut() {
                Some(last) if (last.len() + unit.len()) as u64 <= most => last.extend(unit),
                _ => messages.push(unit.into()),
            }
        }
        messages
    }

    #[test]
    fn a_file_is_cut_alike_at_once_and_in_pieces() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let bytes = Vec::from_iter((0..random.u8(..80)).map(|_| random.u8(8..16)));
            let block_size = random.bool().then(|| random.u64(1..30));
            let cutting = Cutting { at_lines: random.bool(), block_size };
            let expected = naive(&bytes, cutting);
            assert_eq!(Vec::from_iter(cutting.cut(&bytes)), expected, "{cutting:?}");

            let mut found = Vec::new();
            let mut cutter = Cutter::new(cutting, |message: &[u8]| found.push(message.to_vec()));
            bytes.chunks(random.usize(1..20)).for_each(|piece| cutter.write_all(piece).unwrap());
            cutter.finish();
            assert_eq!(found, expected, "{cutting:?}");

            let (messages, mut list) = (Messages::of_file(&bytes, cutting), Vec::new());
            messages.write_list(&mut list).unwrap();
            assert_eq!(Messages::from_list(&list, bytes.len()), Some(messages));
            assert_eq!(Messages::from_list(&list, bytes.len() + 1), None);
        }
    }
}
