//! A transform as a codec, with its bound checked on every call.

use ltcb_codec::{Codec, Result, Transform};

pub(crate) struct Chain {
    pub transform: Box<dyn Transform>,
    /// With none, the transform works on the caller's own buffers, so that their use is tested.
    pub next: Option<Box<dyn Codec>>,
}

impl Chain {
    fn forward(&self, input: &[u8], output: &mut Vec<u8>, next: &dyn Codec) -> Result<()> {
        self.transform.forward(input, output, next)?;
        let (written, bound) = (output.len(), self.transform.forward_bound(input.len() as u64));
        assert!(written as u64 <= bound, "{written} bytes are over the forward bound of {bound}");
        Ok(())
    }
}

impl Codec for Chain {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let Some(next) = &self.next else { return self.forward(input, output, &Store) };
        let mut transformed = Vec::new();
        self.forward(input, &mut transformed, &**next)?;
        next.compress(&transformed, output)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let Some(next) = &self.next else { return self.transform.inverse(input, output, limit) };
        let mut transformed = Vec::new();
        next.decompress(input, &mut transformed, self.transform.forward_bound(limit))?;
        self.transform.inverse(&transformed, output, limit)
    }
}

/// Copies its input. It is the next stage of a transform that is tested alone.
struct Store;

impl Codec for Store {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        output.extend_from_slice(input);
        Ok(())
    }

    fn decompress(&self, _: &[u8], _: &mut Vec<u8>, _: u64) -> Result<()> {
        panic!("a transform may only compress with the next stage");
    }
}
