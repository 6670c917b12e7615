//! The program on a pseudo-terminal, and the screen that a user would see.

use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};
use rustix::process::{Pid, Signal, kill_process};

use crate::folder::Folder;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_catchment-under-test");
pub const RIGHT: &str = "\x1b[C";
pub const DOWN: &str = "\x1b[B";

/// Only a test that is going to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Seen {
    pub parser: vt100::Parser,
    pub bytes: Vec<u8>,
}

pub struct Pty {
    /// The far end, and the keyboard. Dropping them hangs up.
    line: Option<(Box<dyn MasterPty + Send>, Box<dyn Write + Send>)>,
    child: Box<dyn Child + Send + Sync>,
    seen: Arc<Mutex<Seen>>,
    reader: Option<JoinHandle<()>>,
    deaf: Arc<AtomicBool>,
    first_mode: String,
}

pub fn eventually(mut holds: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !holds() {
        if start.elapsed() > PATIENCE {
            return false;
        }
        thread::sleep(Duration::from_millis(5));
    }
    true
}

fn mode(master: &dyn MasterPty) -> String {
    let termios = master.get_termios().unwrap();
    format!("{:?}", (termios.input_flags, termios.output_flags, termios.local_flags))
}

impl Pty {
    /// The program with the words of `line` for its arguments, once it shows a paused run.
    pub fn paused(folder: &Folder, line: &str) -> Self {
        let pty = Self::start(folder, line);
        pty.sees("paused");
        pty
    }

    pub fn start(folder: &Folder, line: &str) -> Self {
        let words: Vec<&str> = [PROGRAM].into_iter().chain(line.split_whitespace()).collect();
        Self::run(folder, &words)
    }

    /// Any command, at 80×24.
    pub fn run(folder: &Folder, words: &[&str]) -> Self {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::from_argv(words.iter().map(Into::into).collect());
        command.cwd(folder.path(""));
        command.env("TERM", "xterm-256color");
        command.env("TMPDIR", folder.path(""));
        command.env_remove("NO_COLOR");
        let first_mode = mode(&*pair.master);
        let child = pair.slave.spawn_command(command).unwrap();
        let parser = vt100::Parser::default();
        let seen = Arc::new(Mutex::new(Seen { parser, bytes: Vec::new() }));
        let (deaf, mut output) =
            (Arc::<AtomicBool>::default(), pair.master.try_clone_reader().unwrap());
        let (shared, stop) = (Arc::clone(&seen), Arc::clone(&deaf));
        let reader = thread::spawn(move || {
            let mut chunk = [0; 1 << 16];
            while let (Ok(length @ 1..), false) =
                (output.read(&mut chunk), stop.load(Ordering::SeqCst))
            {
                let mut seen = shared.lock().unwrap();
                seen.parser.process(&chunk[..length]);
                seen.bytes.extend(&chunk[..length]);
            }
        });
        let keyboard = pair.master.take_writer().unwrap();
        Self {
            line: Some((pair.master, keyboard)),
            child,
            seen,
            reader: Some(reader),
            deaf,
            first_mode,
        }
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.line.as_mut().unwrap().1.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Sends a mouse event in xterm's SGR form, at a column and row counted from 0.
    pub fn mouse(&mut self, button: u8, [column, row]: [u16; 2], down: bool) -> &mut Self {
        self.press(&format!(
            "\x1b[<{button};{};{}{}",
            column + 1,
            row + 1,
            if down { 'M' } else { 'm' }
        ))
    }

    pub fn seen(&self) -> MutexGuard<'_, Seen> {
        self.seen.lock().unwrap()
    }

    /// The screen, with one space for each run of spaces.
    pub fn text(&self) -> String {
        let seen = self.seen();
        let rows = seen.parser.screen().rows(0, u16::MAX);
        rows.map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
    }

    #[track_caller]
    pub fn until(&self, what: &str, holds: impl Fn(&str) -> bool) -> &Self {
        assert!(eventually(|| holds(&self.text())), "not seen: {what}\n{}", self.text());
        self
    }

    #[track_caller]
    pub fn sees(&self, phrase: &str) -> &Self {
        self.until(phrase, |text| text.contains(phrase))
    }

    /// The column and row of the first `symbol` on the screen.
    pub fn find(&self, symbol: &str) -> [u16; 2] {
        let seen = self.seen();
        let mut cells = (0..24).flat_map(|row| (0..80).map(move |column| [column, row]));
        cells.find(|&[x, y]| seen.parser.screen().cell(y, x).unwrap().contents() == symbol).unwrap()
    }

    /// Saves the run under a new name, and returns what the file holds.
    #[track_caller]
    pub fn save(&mut self, folder: &Folder, name: &str) -> serde_json::Value {
        self.press(&format!("s{name}\r")).sees(&format!("Saved {name}."));
        serde_json::from_str(&folder.read(name)).unwrap()
    }

    pub fn resize(&self, cols: u16, rows: u16) {
        let [high, wide] = [rows.max(24), cols.max(80)].map(|size| size.try_into().unwrap());
        self.seen().parser.screen_mut().set_size(high, wide);
        self.line.as_ref().unwrap().0.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_raw(self.child.process_id().unwrap() as i32).unwrap(), signal)
            .unwrap();
    }

    /// Stops reading, as a stalled connection does.
    pub fn stall(&mut self) {
        self.deaf.store(true, Ordering::SeqCst);
        // The reader wakes for the next bytes, and Ctrl-L asks for some.
        self.press("\x0c");
        self.reader.take().unwrap().join().unwrap();
    }

    pub fn hang_up(&mut self) {
        self.stall();
        self.line = None;
    }

    #[track_caller]
    pub fn ends(&mut self) -> ExitStatus {
        assert!(eventually(|| self.child.try_wait().unwrap().is_some()), "{}", self.text());
        self.reader.take().into_iter().for_each(|reader| reader.join().unwrap());
        self.child.wait().unwrap()
    }

    pub fn has_first_mode(&self) -> bool {
        mode(&*self.line.as_ref().unwrap().0) == self.first_mode
    }

    /// Whether the terminal is as it was before the program took it over.
    pub fn is_restored(&self) -> bool {
        let seen = self.seen();
        let screen = seen.parser.screen();
        self.has_first_mode()
            && !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste())
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            self.signal(Signal::KILL);
            let _ = self.child.wait();
        }
    }
}
