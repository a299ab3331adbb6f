//! Reads a block's definitions, which every piece shares.

use std::array::from_fn;
use std::ops::Range;

use ltcb_codec::{Error, Result};

use super::model::*;
use super::tans::{Reader, SLACK, Tables};
use crate::grammar::LEAD_CLASSES;
use crate::kernel::{Job, Kernel, dispatch};
use crate::source::no_such_symbol;

/// A short string is copied as this many bytes, which needs no branch. Buffers have that much slack.
pub const COPY_BYTES: usize = 32;

/// A symbol. From the lowest bit: its context class, and the length and the offset of its string.
#[derive(Clone, Copy)]
pub struct Entry(u64);

impl Entry {
    fn new(context: usize, string: Range<usize>) -> Self {
        Self((context | string.len() << 8) as u64 | (string.start as u64) << 32)
    }

    #[inline(always)]
    fn context(self) -> usize {
        self.0 as usize % CONTEXTS
    }

    #[inline(always)]
    pub fn offset(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    pub fn length(self) -> usize {
        (self.0 as u32 >> 8) as usize
    }
}

type ByList<T> = [[T; LISTS]; LEAD_CLASSES];

/// What a piece may refer to.
pub struct Known {
    /// How much of each list is defined, by this piece or before it.
    pub counts: ByList<u32>,
    /// The first of its own outermost definitions, in the entries.
    pub first_new: u32,
}

pub struct Dictionary {
    pub tables: Box<Tables>,
    /// The strings of the outermost definitions, and then slack.
    pub text: Vec<u8>,
    /// The outermost definitions, and then each list.
    pub entries: Vec<Entry>,
    /// Their context classes. The next symbol waits for one, and apart they fit a nearer cache.
    pub contexts: Vec<u8>,
    pub starts: ByList<u32>,
    /// By piece.
    pub known: Vec<Known>,
}

pub struct Definitions<'a> {
    pub tables: Box<Tables>,
    /// The attributes, the references, and slack.
    pub streams: &'a [u8],
    pub attribute_bytes: usize,
    /// How many outermost definitions each piece brings.
    pub by_piece: &'a [u64],
    pub contexts: u32,
    pub max_text_bytes: usize,
}

impl Definitions<'_> {
    pub fn read(self) -> Result<Dictionary> {
        dispatch(self)
    }
}

/// A definition that has begun.
#[derive(Clone, Copy)]
struct Open {
    start: usize,
    lead: usize,
    symbols_left: usize,
}

struct Text {
    bytes: Vec<u8>,
    length: usize,
    most: usize,
}

impl Text {
    #[inline(always)]
    fn make_room(&mut self, more: usize) -> Result<()> {
        #[cold]
        fn grow(bytes: &mut Vec<u8>, needed: usize, most: usize) -> Result<()> {
            if needed > most {
                return Err(Error::damaged("its dictionary is longer than its text"));
            }
            let length = (needed + (1 << 16)).min(most) + COPY_BYTES;
            bytes.try_reserve(length - bytes.len())?;
            bytes.resize(length, 0);
            Ok(())
        }
        match self.length + more + COPY_BYTES > self.bytes.len() {
            true => grow(&mut self.bytes, self.length + more, self.most),
            false => Ok(()),
        }
    }

    #[inline(always)]
    fn append(&mut self, entry: Entry) -> Result<()> {
        let (from, length) = (entry.offset(), entry.length());
        self.make_room(length)?;
        match length {
            ..=COPY_BYTES => self.bytes.copy_within(from..from + COPY_BYTES, self.length),
            _ => self.bytes.copy_within(from..from + length, self.length),
        }
        self.length += length;
        Ok(())
    }
}

impl Job for Definitions<'_> {
    type Output = Result<Dictionary>;

    #[inline(always)]
    fn run(self, _kernel: impl Kernel) -> Result<Dictionary> {
        let (tables, streams) = (&*self.tables, self.streams);
        let (mut attributes, mut references) =
            (Reader::new(streams, 0)?, Reader::new(streams, self.attribute_bytes)?);
        let mut text = Text { bytes: vec![0; COPY_BYTES], length: 0, most: self.max_text_bytes };
        let mut lists: ByList<Vec<Entry>> = Default::default();
        let (mut entries, mut outer, mut known) = (Vec::new(), Vec::new(), Vec::new());
        known.try_reserve_exact(self.by_piece.len())?;
        for &definitions in self.by_piece {
            let first_new = entries.len() as u32;
            for _ in 0..definitions {
                references.refill(streams).ok_or_else(Error::cut_off)?;
                let mut lead = references.symbol(tables, FIRST_LEADS + NEW) % LEAD_CLASSES;
                'begin: loop {
                    // 1. A definition begins.
                    let mut open = Open { start: text.length, lead, symbols_left: 0 };
                    attributes.refill(streams).ok_or_else(Error::cut_off)?;
                    match attributes.symbol(tables, SHAPES + usize::from(!outer.is_empty())) {
                        shape @ ..FIRST_RULE_SHAPE => {
                            text.make_room(shape + 1)?;
                            for place in 0..=shape {
                                let high = attributes.symbol(tables, BYTES + 4 * shape + place);
                                text.bytes[text.length] = (4 * high + attributes.bits(2)) as u8;
                                text.length += 1;
                            }
                        }
                        LONG_SHAPE => {
                            let bits = attributes.bits(5) as u32;
                            open.symbols_left = (1 << bits) + attributes.bits(bits) + 1;
                        }
                        shape => open.symbols_left = shape - FIRST_RULE_SHAPE + 2,
                    }
                    let (mut leads, mut buckets, mut context) =
                        (FIRST_LEADS + lead, RULE_BUCKETS + LEAD_CLASSES, 0);
                    loop {
                        // 2. Its symbols come, unless one begins another.
                        while open.symbols_left > 0 {
                            open.symbols_left -= 1;
                            references.refill(streams).ok_or_else(Error::cut_off)?;
                            lead = references.symbol(tables, leads) % LEAD_CLASSES;
                            let bucket = references.symbol(tables, buckets + lead);
                            if bucket == DEFINITION {
                                outer.push(open);
                                if outer.len() >= MAX_DEPTH {
                                    return Err(Error::damaged("its rules are nested too deeply"));
                                }
                                continue 'begin;
                            }
                            let bucket = Bucket::ALL[bucket % BUCKETS];
                            let list = &lists[lead][usize::from(bucket.list)];
                            let choice = references.choice(bucket.choices(list.len() as u32));
                            let age = usize::from(bucket.near) + choice as usize;
                            let entry = *list
                                .get(list.len().wrapping_sub(age + 1))
                                .ok_or_else(no_such_symbol)?;
                            text.append(entry)?;
                            context = entry.context();
                            (leads, buckets) = (RULE_LEADS + context, RULE_BUCKETS);
                        }

                        // 3. It ends, and the one around it goes on.
                        attributes.refill(streams).ok_or_else(Error::cut_off)?;
                        let code =
                            attributes.symbol(tables, RANKS + usize::from(!outer.is_empty()));
                        if code % 2 == 1 {
                            context = attributes.choice(self.contexts) as usize;
                        }
                        if (text.length - open.start) >> LENGTH_BITS > 0 {
                            return Err(Error::damaged("a rule is too long"));
                        }
                        let entry = Entry::new(context, open.start..text.length);
                        add(&mut lists[open.lead][0], entry)?;
                        if code / 2 > 0 {
                            add(&mut lists[open.lead][code / 2], entry)?;
                        }
                        let Some(around) = outer.pop() else {
                            add(&mut entries, entry)?;
                            break 'begin;
                        };
                        (open, leads, buckets) = (around, RULE_LEADS + context, RULE_BUCKETS);
                    }
                }
            }
            attributes.check(self.attribute_bytes)?;
            references.check(streams.len() - SLACK)?;
            let counts = from_fn(|lead| from_fn(|list| lists[lead][list].len() as u32));
            known.push(Known { counts, first_new });
        }

        entries.try_reserve_exact(lists.as_flattened().iter().map(Vec::len).sum())?;
        let mut append = |list: Vec<Entry>| {
            entries.extend_from_slice(&list);
            (entries.len() - list.len()) as u32
        };
        let starts = lists.map(|lists| lists.map(&mut append));
        let contexts = entries.iter().map(|entry| entry.context() as u8).collect();
        Ok(Dictionary { tables: self.tables, text: text.bytes, entries, contexts, starts, known })
    }
}

#[inline(always)]
fn add(list: &mut Vec<Entry>, entry: Entry) -> Result<()> {
    list.try_reserve(1)?;
    list.push(entry);
    Ok(())
}
