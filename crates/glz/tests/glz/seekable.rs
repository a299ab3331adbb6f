use std::cell::Cell;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

use ltcb_glz::{DecodeOptions, FAMILIES, RangeReader, Result, compress_file, decompress_file};
use ltcb_testkit::{check_codec, check_framing, check_specs, for_all, noise, prose};

use crate::{compress, decompress, in_script, options, records, sales};

const PIECE: usize = 1 << 15;

fn file(original: &[u8], keys: &str) -> Vec<u8> {
    let mut file = Vec::new();
    compress_file(original, &mut file, &options(2, &format!("threads=1,{keys}"))).unwrap();
    file
}

fn read(reader: &mut RangeReader<impl Read + Seek>, range: Range<usize>) -> Result<Vec<u8>> {
    let mut part = Vec::new();
    reader.read(range.start as u64..range.end as u64, &mut part).map(|()| part)
}

#[test]
fn it_keeps_the_contract() {
    check_specs(FAMILIES, "glz:seekable=on", &[check_codec, check_framing]);
}

#[test]
fn each_kind_of_data_comes_back_on_any_threads() {
    let repeated = noise(1, 50_001).repeat(5);
    for (original, level, keys, least_ratio) in [
        (prose(1, 13 * PIECE + 1), 2, "", 2),
        (prose(3, 9 * PIECE), 2, "caps=on", 2),
        (prose(2, 2 * PIECE), 1, "", 2),
        // Characters of three bytes cross the cuts.
        (in_script(&prose(1, 40_000), 0x4e00, 211), 2, "", 3),
        (sales(1, 4000), 2, "", 5),
        (records(20_000), 2, "", 1),
        (repeated, 2, "", 3),
        // The capital transform makes these much longer.
        (b"aB\xff".repeat(PIECE), 2, "caps=on", 50),
        // A rule may be over the longest that the format has.
        (vec![7; 17 << 20], 1, "", 1000),
    ] {
        let compressed = compress(&original, &options(level, &format!("seekable=on,{keys}")));
        assert!(
            least_ratio * compressed.len() < original.len(),
            "{least_ratio}: {}",
            compressed.len()
        );
        for threads in [1, 3] {
            assert!(decompress(&compressed, threads).unwrap() == original);
        }
    }
    let random = noise(2, 3 * PIECE);
    assert!(compress(&random, &options(1, "seekable=on")).len() < random.len() + 32);
}

#[test]
fn any_range_of_joined_files_is_that_of_the_originals() {
    let parts = [
        (prose(1, 5 * PIECE + 77), "seekable=on"),
        (Vec::new(), "seekable=on"),
        (prose(2, 3000), ""),
        (noise(3, PIECE + 1), "seekable=on"),
        (sales(4, 3000), "seekable=on,columns=on"),
    ];
    let joined = Vec::from_iter(parts.iter().flat_map(|(original, keys)| file(original, keys)));
    let original = parts.map(|part| part.0).concat();
    let mut restored = Vec::new();
    decompress_file(&joined[..], &mut restored, DecodeOptions::new(u64::MAX, 2)).unwrap();
    assert!(restored == original);

    let reader = std::cell::RefCell::new(RangeReader::new(Cursor::new(joined)).unwrap());
    assert_eq!(reader.borrow().original_bytes(), original.len() as u64);
    let check = |(start, length): (usize, usize)| {
        let expected = &original[start.min(original.len())..(start + length).min(original.len())];
        assert!(read(&mut reader.borrow_mut(), start..start + length).unwrap() == expected);
    };
    for_all(60, (0..original.len() + 999, 0..3 * PIECE), check);
    for start in [0, PIECE - 1, PIECE, 5 * PIECE + 76, 5 * PIECE + 77, original.len()] {
        [0, 1, 2, PIECE, 1 << 30].into_iter().for_each(|length| check((start, length)));
    }
}

struct Counting<'a>(Cursor<Vec<u8>>, &'a Cell<usize>);

impl Read for Counting<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|bytes| self.1.set(self.1.get() + bytes))
    }
}

impl Seek for Counting<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn once_open_a_range_reads_only_its_piece() {
    let (file, bytes_read) = (file(&prose(1, 10 * PIECE), "seekable=on"), Cell::new(0));
    let mut reader = RangeReader::new(Counting(Cursor::new(file.clone()), &bytes_read)).unwrap();
    read(&mut reader, 0..1).unwrap();
    bytes_read.set(0);
    read(&mut reader, 7 * PIECE..7 * PIECE + 4096).unwrap();
    assert!((1..file.len() / 10).contains(&bytes_read.get()));
}

#[test]
fn damage_never_changes_a_range_and_spares_other_pieces() {
    let original = prose(1, 1500).repeat(45);
    let range = PIECE + 10..PIECE + 900;
    for keys in ["seekable=on", ""] {
        let (sound, mut spared) = (file(&original, keys), 0);
        for at in (0..sound.len()).filter(|at| *at < 40 || at % 5 == 0 || sound.len() - at < 200) {
            let mut damaged = sound.clone();
            damaged[at] ^= 1 << (at % 8);
            let outcome = RangeReader::new(Cursor::new(damaged))
                .and_then(|mut reader| read(&mut reader, range.clone()));
            if let Ok(part) = outcome {
                assert!(part == original[range.clone()], "{keys} {at}");
                spared += 1;
            }
            assert!(RangeReader::new(Cursor::new(&sound[..at])).is_err());
        }
        assert!(keys.is_empty() || spared > 10);
    }
}
