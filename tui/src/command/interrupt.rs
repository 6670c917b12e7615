//! Ctrl-C during the proof of a bound, which ends the proof and not the program.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use signal_hook::{consts::SIGINT, flag};

/// Until it is armed, Ctrl-C ends the program as usual.
pub(super) struct Interrupt {
    /// Ctrl-C ends the program.
    fatal: Arc<AtomicBool>,
    heard: Arc<AtomicBool>,
    listening: std::sync::Once,
}

impl Interrupt {
    pub fn new() -> Self {
        Self {
            fatal: Arc::new(true.into()),
            heard: Arc::default(),
            listening: std::sync::Once::new(),
        }
    }

    /// Whether Ctrl-C has been pressed while this was armed. Only the first press is caught.
    pub fn poll(&self, armed: bool) -> bool {
        if armed {
            self.listening.call_once(|| self.listen());
        }
        let heard = self.heard.load(SeqCst);
        self.fatal.store(heard || !armed, SeqCst);
        heard
    }

    fn listen(&self) {
        // If they cannot be set, Ctrl-C ends the program.
        let _ = flag::register_conditional_default(SIGINT, Arc::clone(&self.fatal))
            .and_then(|_| flag::register(SIGINT, Arc::clone(&self.heard)));
    }
}

impl Drop for Interrupt {
    fn drop(&mut self) {
        self.fatal.store(true, SeqCst);
    }
}
