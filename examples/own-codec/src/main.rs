//! The whole `ltcb` command with one more codec: `cargo run --release -- run --codec rle`.

use ltcb::codec::{Codec, Error, Family, Result, Stage, check_limit};

struct RunLength;

impl Codec for RunLength {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        for run in input.chunk_by(u8::eq).flat_map(|run| run.chunks(255)) {
            output.extend([run.len() as u8, run[0]]);
        }
        Ok(())
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let (runs, []) = input.as_chunks() else { return Err(Error::damaged("it is cut off")) };
        for &[count, byte] in runs {
            output.resize(check_limit(output.len() as u64 + u64::from(count), limit)?, byte);
        }
        Ok(())
    }
}

const RLE: Family =
    Family::new("rle", "Run lengths", || "rle 1.0".into(), |_| Ok(Stage::codec(RunLength)));

fn main() -> std::process::ExitCode {
    ltcb::main(&[RLE])
}
