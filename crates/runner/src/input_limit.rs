//! The largest file that a run can measure.

use ltcb_results::RunDescription;

use crate::spec::Registry;

impl Registry {
    /// The largest file that any codec of `description` takes. None if one takes any size, or if a
    /// spec is wrong, which planning reports.
    pub fn largest_file(&self, description: &RunDescription) -> Option<u64> {
        if description.programs().next().is_some() {
            return None;
        }
        let mut largest = None;
        for text in description.specs() {
            for mut spec in self.parse(text).ok()? {
                if description.settings.raw {
                    spec = self.raw_by_default(spec);
                }
                let limit = self.build(&spec).ok()?.input_limit();
                if limit == u64::MAX
                    || description.settings.block_size.is_some_and(|block| block <= limit)
                {
                    return None;
                }
                largest = largest.max(Some(limit));
            }
        }
        largest
    }
}
