use ltcb_codec::{Codec, Result, Transform};

/// A transform and all that follows it, as one codec.
pub struct Chain {
    pub transform: Box<dyn Transform>,
    pub rest: Box<dyn Codec>,
}

impl Codec for Chain {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let mut transformed = Vec::new();
        self.transform.forward(input, &mut transformed, &*self.rest)?;
        self.rest.compress(&transformed, output)
    }

    fn decompress(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        let mut transformed = Vec::new();
        self.rest.decompress(input, &mut transformed, self.transform.forward_bound(limit))?;
        self.transform.inverse(&transformed, output, limit)
    }

    fn compress_threads(&self) -> usize {
        self.rest.compress_threads()
    }

    fn decompress_threads(&self) -> usize {
        self.rest.decompress_threads()
    }
}
