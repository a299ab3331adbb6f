//! Each built-in codec at its defaults, on the sample corpus or on the file named by `LTCB_BENCH_FILE`.

use std::error::Error;
use std::hint::black_box;
use std::time::Duration;
use std::{env, fs};

use criterion::{Criterion, Throughput};
use ltcb::codec::Stage;
use ltcb_corpus::{Cache, Manifest};

fn input() -> Result<Vec<u8>, Box<dyn Error>> {
    if let Some(path) = env::var_os("LTCB_BENCH_FILE") {
        return Ok(fs::read(path)?);
    }
    let folder = tempfile::tempdir()?;
    let cache = Cache::new(Some(folder.path().into()), None, true);
    let files = cache.fetch(&Manifest::find("sample")?, &())?;
    Ok(files.iter().map(|file| fs::read(&file.path)).collect::<Result<Vec<_>, _>>()?.concat())
}

fn main() -> Result<(), Box<dyn Error>> {
    let input = input()?;
    let mut criterion = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    for family in ltcb::built_in() {
        let Stage::Codec(codec) = (family.build)(&family.params(None, &[])?)? else { continue };
        let (mut compressed, mut restored) = (Vec::new(), Vec::new());
        codec.compress(&input, &mut compressed)?;
        codec.decompress(&compressed, &mut restored, input.len() as u64)?;
        assert!(restored == input, "{} does not round-trip", family.name);

        let mut group = criterion.benchmark_group(family.name);
        group.throughput(Throughput::Bytes(input.len() as u64));
        let mut output = Vec::new();
        group.bench_function("compress", |bencher| {
            bencher.iter(|| {
                output.clear();
                codec.compress(black_box(&input), &mut output)
            });
        });
        group.bench_function("decompress", |bencher| {
            bencher.iter(|| {
                output.clear();
                codec.decompress(black_box(&compressed), &mut output, input.len() as u64)
            });
        });
    }
    criterion.final_summary();
    Ok(())
}
