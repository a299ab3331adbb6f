//! How far a slow call has got, for whoever shows progress in this process.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The listener hears no more often than this.
const INTERVAL: Duration = Duration::from_millis(500);

type Listener = Box<dyn FnMut(f64) + Send>;

/// With when it last heard.
static LISTENER: Mutex<Option<(Listener, Instant)>> = Mutex::new(None);

/// Says that this fraction of the current call is done. A codec whose calls take minutes should.
pub fn report(fraction: f64) {
    let mut listener = LISTENER.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((listener, heard)) =
        listener.as_mut().filter(|(_, heard)| heard.elapsed() >= INTERVAL)
    {
        *heard = Instant::now();
        listener(fraction);
    }
}

/// Tells `listener` of what is reported during `work`.
pub fn listening<T>(listener: impl FnMut(f64) + Send + 'static, work: impl FnOnce() -> T) -> T {
    let set = |listener| *LISTENER.lock().unwrap_or_else(PoisonError::into_inner) = listener;
    set(Some((Box::new(listener) as Listener, Instant::now())));
    let outcome = work();
    set(None);
    outcome
}
