//! Reads safetensors files one tensor at a time, since a whole file would double the memory.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use half::{bf16, f16};
use ltcb_files::FileError;
use safetensors::Dtype;
use safetensors::tensor::Metadata;

use super::files::weight_files;

/// The format's own limit.
const MAX_HEADER_BYTES: u64 = 100_000_000;

pub struct Tensors {
    folder: PathBuf,
    /// Each file, where its data starts, and its header.
    files: Vec<(PathBuf, u64, Metadata)>,
}

/// Rows of numbers, as they are stored.
pub struct Tensor {
    bytes: Vec<u8>,
    kind: Dtype,
    columns: usize,
}

impl Tensors {
    pub fn open(folder: &Path) -> Result<Self, FileError> {
        let open = |path: PathBuf| {
            let cause = |error| format!("it is no whole safetensors file: {error}");
            let (start, metadata) =
                read_header(&path).map_err(cause).map_err(FileError::of(&path))?;
            Ok((path, start, metadata))
        };
        let files = weight_files(folder)?.into_iter().map(open).collect::<Result<_, _>>()?;
        Ok(Self { folder: folder.into(), files })
    }

    /// The tensor `name`, which must have this `shape`.
    pub fn read(&self, name: &str, shape: &[usize]) -> Result<Tensor, FileError> {
        let found =
            self.files.iter().find_map(|(path, start, all)| Some((path, start, all.info(name)?)));
        let missing = || FileError::new(&self.folder, format!("its weights lack {name}"));
        let (path, start, info) = found.ok_or_else(missing)?;
        let refuse = |cause: String| Err(FileError::new(path, format!("{name} {cause}")));
        if info.shape != shape {
            return refuse(format!("is {:?}, and config.json makes it {shape:?}", info.shape));
        } else if ![Dtype::BF16, Dtype::F16, Dtype::F32].contains(&info.dtype) {
            return refuse(format!("is {}, and only BF16, F16 and F32 are read", info.dtype));
        }
        let (from, to) = info.data_offsets;
        let read = || {
            let (mut file, mut bytes) = (File::open(path)?, Vec::new());
            bytes.try_reserve_exact(to - from)?;
            bytes.resize(to - from, 0);
            file.seek(SeekFrom::Start(start + from as u64))?;
            file.read_exact(&mut bytes).map(|()| bytes)
        };
        let bytes = read().map_err(FileError::of(path))?;
        Ok(Tensor { bytes, kind: info.dtype, columns: shape.last().copied().unwrap_or(1) })
    }
}

fn read_header(path: &Path) -> io::Result<(u64, Metadata)> {
    let (mut file, mut length, mut header) = (File::open(path)?, [0; 8], Vec::new());
    file.read_exact(&mut length)?;
    (&file).take(u64::from_le_bytes(length).min(MAX_HEADER_BYTES)).read_to_end(&mut header)?;
    let (start, metadata): (_, Metadata) =
        (file.stream_position()?, serde_json::from_slice(&header)?);
    match file.metadata()?.len().checked_sub(start) == Some(metadata.data_len() as u64) {
        true => Ok((start, metadata)),
        false => Err(io::Error::other("its length is not what its header says")),
    }
}

impl Tensor {
    /// Writes a row to the start of `numbers`.
    pub fn copy_row(&self, row: usize, numbers: &mut [f32]) {
        let row_bytes = self.columns * self.kind.bitsize() / 8;
        let bytes = &self.bytes[row * row_bytes..][..row_bytes];
        match self.kind {
            Dtype::BF16 => convert(bytes, numbers, |bytes| bf16::from_le_bytes(bytes).to_f32()),
            Dtype::F16 => convert(bytes, numbers, |bytes| f16::from_le_bytes(bytes).to_f32()),
            _ => convert(bytes, numbers, f32::from_le_bytes),
        }
    }
}

fn convert<const N: usize>(bytes: &[u8], numbers: &mut [f32], read: impl Fn([u8; N]) -> f32) {
    numbers.iter_mut().zip(bytes.as_chunks().0).for_each(|(number, bytes)| *number = read(*bytes));
}
