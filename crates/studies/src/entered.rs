//! Sizes that the user measured elsewhere.

use std::str::FromStr;

use ltcb_codec::parse_size;
use ltcb_results::{CodecInfo, Results, Row};

use crate::error::{Error, Result};
use crate::tables::labels::UNPROVED;

/// `NAME=SIZE`, where the size is bytes, as in `19500000` or `19.5MB`, or else like `1.95bpc`.
#[derive(Clone, Debug, PartialEq)]
pub struct Entered {
    /// What to call it.
    pub name: String,
    size: Size,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Size {
    Bytes(u64),
    Bpc(f64),
}

impl FromStr for Entered {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        let named = text.rsplit_once('=').filter(|(name, _)| !name.trim().is_empty());
        let (name, size) =
            named.ok_or("write it like mine=19500000, mine=19.5MB or mine=1.95bpc")?;
        let size = match size.trim().to_ascii_lowercase().strip_suffix("bpc") {
            Some(number) => {
                let bpc = number.trim().parse().ok().filter(|bpc: &f64| (0.0..1e6).contains(bpc));
                Size::Bpc(bpc.ok_or(format!(
                    "`{size}` is not a number of bits per character, such as 1.95bpc"
                ))?)
            }
            // No size in bytes has a fraction, so this one has lost its unit.
            None if size.contains('.') && size.trim().parse::<f64>().is_ok() => {
                return Err(format!("`{size}` needs a unit: write {size}bpc or {size}MB"));
            }
            None => Size::Bytes(parse_bytes(size)?),
        };
        Ok(Self { name: name.trim().into(), size })
    }
}

/// A size that may have thousands separators, as the benchmark prints it. Any other comma may be a
/// decimal one, and is refused.
pub fn parse_bytes(size: &str) -> std::result::Result<u64, String> {
    let is_group = |group: &str| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit());
    let has_groups = size.split(',').skip(1).all(is_group);
    let size = if has_groups { size.replace(',', "") } else { size.into() };
    parse_size(&size).map_err(|error| error.to_string())
}

impl Entered {
    /// The compressed size of a file of `original_bytes`, to the nearest byte.
    pub(crate) fn bytes(&self, original_bytes: u64) -> u64 {
        match self.size {
            Size::Bytes(bytes) => bytes,
            Size::Bpc(bpc) => (bpc * original_bytes as f64 / 8.0).round() as u64,
        }
    }

    /// Gives it a row on the one file of `results`.
    pub(crate) fn add_to(&self, results: &mut Results) -> Result<()> {
        let refuse = |why: &str| Err(Error::Request(format!("--entered {}: {why}", self.name)));
        let (label, [file]) = (format!("{}{UNPROVED}", self.name), &results.files[..]) else {
            let count = results.files.len();
            return refuse(&format!(
                "a size is of one file, and the results have {count}: choose one with --corpus or --file"
            ));
        };
        match self.bytes(file.bytes) {
            _ if results.labels().contains(&&*label) => return refuse("the name is given twice"),
            _ if file.bytes == 0 => return refuse("the file is empty"),
            0 => return refuse("the size cannot be 0"),
            bytes => results.rows.push(Row::ok(file, &label, bytes)),
        }
        results
            .codecs
            .push(CodecInfo { is_entered: true, ..CodecInfo::new(&label, "", "entered") });
        Ok(())
    }
}
